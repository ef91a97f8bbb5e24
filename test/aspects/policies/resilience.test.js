const { scenarios } = require('./scenarios.js');

/** `flaky(id, failures)` fails that often for each id, and `slow(time)` takes that long. */
const API = `const { AsyncLocalStorage } = require('node:async_hooks');
const storage = new AsyncLocalStorage();
const starts = [];
const tries = new Map();
let [running, most] = [0, 0];
class NetworkError extends Error {}
class ResetError extends NetworkError {}
function attempt(id, failures, Kind = ResetError) {
  starts.push(Date.now());
  tries.set(id, (tries.get(id) ?? 0) + 1);
  if (tries.get(id) <= failures) throw new Kind('attempt ' + tries.get(id));
  return storage.getStore() ?? id;
}
class Api {
  async flaky(id, failures, Kind) {
    return attempt(id, failures, Kind);
  }
  async slow(time, failures = 0) {
    most = Math.max(most, ++running);
    await sleep(time);
    running--;
    return attempt(time, failures);
  }
  async outer() {
    return this.flaky('inner', 2);
  }
  plain(id, failures) {
    return attempt(id, failures);
  }
  promised(time, failures = 0) {
    return Object.assign(sleep(time).then(() => attempt(time, failures)), { cancel: 'kept' });
  }
  lazy(id, failures) {
    return { then: (resolve) => resolve(attempt(id, failures)) };
  }
  query(time, failures, callback) {
    const answer = (value) => callback(null, value, 'fields');
    sleep(time).then(() => attempt(time, failures)).then(answer, callback);
    return 'handle';
  }
}
const api = new Api();
const inContexts = (count, call) => Promise.all(times(count, (index) => storage.run('user ' + index, call, index)));
const USERS = times(1000, (index) => 'user ' + index);
const query = (...args) => new Promise((resolve) => api.query(...args, (...given) => resolve(given)));
async function finish(promise) {
  promise.catch(() => {});
  await clock.runAllAsync();
  return promise;
}`;

describe('the policies for resilience', () => {
  const scenario = scenarios(API);

  describe('retry', () => {
    scenario('tries each of 1,000 calls again, in its own context', {
      aspects: [{ use: 'retry', options: { delay: 100 } }],
      async test() {
        expect(await finish(inContexts(1000, (index) => api.flaky(index, 2)))).to.deep.equal(USERS);
        expect([starts.length, Date.now()]).to.deep.equal([3000, 200]);
      },
    });

    scenario('waits longer each time up to maxDelay, and ends with the last error', {
      aspects: [{ use: 'retry', options: { attempts: 5, delay: 10, multiplier: 3, maxDelay: 100 } }],
      async test() {
        expect((await errorOf(finish(api.flaky(1, 9)))).message).to.equal('attempt 5');
        expect(starts).to.deep.equal([0, 10, 40, 130, 230]);
      },
    });

    scenario('spreads the waits by the jitter', {
      aspects: [{ use: 'retry', options: { delay: 100, jitter: 20 } }],
      async test() {
        await finish(inContexts(200, (index) => api.flaky(index, 1)));
        expect(starts[200]).to.be.within(80, 99);
        expect(starts.at(-1)).to.be.within(101, 120);
      },
    });

    scenario('repeats only errors of the type in on, or its subclasses', {
      aspects: [{ use: 'retry', options: { on: 'NetworkError' } }],
      async test() {
        expect(await api.flaky('reset', 2)).to.equal('reset');
        expect((await errorOf(api.flaky('bug', 2, TypeError))).message).to.equal('attempt 1');
      },
    });

    scenario('also repeats the calls that a method makes, and a synchronous one at once', {
      aspects: [{ use: 'retry', options: { attempts: 2 } }],
      async test() {
        expect(await api.outer(), 'two attempts of outer would not be enough').to.equal('inner');
        expect(api.plain(1, 1)).to.equal(1);
      },
    });

    scenario('waits for a plain method that gives a promise, but refuses to for a synchronous one', {
      aspects: [{ use: 'retry', options: { delay: 10 } }],
      async test() {
        const promise = api.promised(5, 2);
        expect([promise.cancel, await finish(promise)]).to.deep.equal(['kept', 5]);
        expect(() => api.plain(1, 1)).to.throw('attempt 1');
        expect(api.lazy(2, 1)).not.to.be.a('promise');
      },
      says: [/retry cannot be applied to .*plain: it needs a promise/, /lazy: it returned a thenable/],
    });

    scenario('repeats callbacks and thenables that completion names', {
      aspects: [
        { use: 'retry', pointcut: 'execution(* query(..))', options: { delay: 10 }, completion: ['callback'] },
        { use: 'retry', pointcut: 'execution(* lazy(..))', completion: ['thenable'] },
      ],
      async test() {
        expect(await finish(query(5, 2))).to.deep.equal([null, 5, 'fields']);
        expect(api.query(1, 0, () => {})).to.equal('handle');
        expect(await api.lazy('row', 2)).to.equal('row');
      },
    });
  });

  describe('timeout', () => {
    scenario('fails the late ones of 1,000 calls, and ignores their later rejections', {
      aspects: [{ use: 'timeout', options: { after: 500 } }],
      async test() {
        const calls = times(1000, (time) => api.slow(time, time < 500 ? 0 : 1).catch((error) => error.code));
        const expected = times(1000, (time) => (time < 500 ? time : 'HEDDLE_TIMEOUT'));
        expect(await finish(Promise.all(calls))).to.deep.equal(expected);
        expect(`${await errorOf(finish(api.promised(600)))}`).to.match(
          /^TimeoutError: .*promised took longer than 500 ms$/,
        );
      },
    });

    scenario('leaves no timer behind, and a synchronous result as it is', {
      aspects: [{ use: 'timeout', options: { after: 500 } }],
      async test() {
        expect([await api.flaky(1, 0), api.plain(2, 0), clock.countTimers()]).to.deep.equal([1, 2, 0]);
      },
      says: [/timeout cannot be applied to .*plain: it needs a promise to wait, and the method is synchronous/],
    });

    scenario('calls a callback once', {
      aspects: [{ use: 'timeout', options: { after: 5 }, completion: ['callback'] }],
      async test() {
        const errors = [];
        api.query(10, 0, (error) => errors.push(error?.name));
        await finish(sleep(20));
        expect(errors).to.deep.equal(['TimeoutError']);
      },
    });
  });

  describe('breaker', () => {
    const BREAKER = { use: 'breaker', options: { failures: 2, openFor: 100, on: 'NetworkError' } };

    scenario('opens after failures in a row, and lets one of 1,000 calls try after openFor', {
      aspects: [BREAKER],
      async test() {
        const burst = async (failures) => {
          const codes = await finish(inContexts(1000, () => api.slow(1, failures).catch((error) => error.code)));
          return codes.filter((code) => code === 'HEDDLE_BREAKER_OPEN').length;
        };
        expect([await burst(Infinity), await burst(0)]).to.deep.equal([0, 1000]);
        expect(await api.flaky('another method', 0)).to.equal('another method');
        await clock.tickAsync(100);
        expect([await burst(Infinity), await burst(0)], 'the trial fails').to.deep.equal([999, 1000]);
        await clock.tickAsync(100);
        expect([await burst(0), await burst(0)], 'the trial succeeds').to.deep.equal([999, 0]);
      },
    });

    scenario('counts neither failures that are apart nor those of other types', {
      aspects: [BREAKER],
      async test() {
        for (const id of [1, 1, 2, 2]) await api.flaky(id, 1).catch(() => {});
        for (const id of [3, 4, 5]) await errorOf(api.flaky(id, 1, TypeError));
        expect(await api.flaky(6, 0)).to.equal(6);
      },
    });

    scenario('is neither closed by an earlier call nor held open by a trial that hangs', {
      aspects: [BREAKER],
      async test() {
        const early = api.slow(50);
        await Promise.all([errorOf(api.slow(1, 2)), errorOf(api.slow(1, 2)), clock.tickAsync(50), early]);
        expect((await errorOf(api.slow(1))).cause.message).to.equal('attempt 2');
        await clock.tickAsync(100);
        api.slow(1e6);
        await clock.tickAsync(100);
        expect(await finish(api.slow(2))).to.equal(2);
      },
    });

    scenario('throws from a synchronous method', {
      aspects: [BREAKER],
      async test() {
        for (const message of ['attempt 1', 'attempt 2', 'is open']) expect(() => api.plain(1, 9)).to.throw(message);
      },
    });
  });

  describe('limit', () => {
    scenario('runs 1,000 calls ten at a time, in order, and each in its own context', {
      aspects: [{ use: 'limit', options: { concurrency: 10 } }],
      async test() {
        const ended = [];
        await finish(inContexts(1000, () => api.slow(10).then((user) => ended.push(user))));
        expect([ended, most, Date.now()]).to.deep.equal([USERS, 10, 1000]);
      },
    });

    scenario('fails the calls past the queue, and frees the place of one that fails', {
      aspects: [{ use: 'limit', options: { concurrency: 1, queue: 1 } }],
      async test() {
        const calls = times(3, () => api.promised(5, 1).catch((error) => error.code ?? error.message));
        expect(await finish(Promise.all(calls))).to.deep.equal(['attempt 1', 5, 'HEDDLE_QUEUE_FULL']);
        expect([api.plain(1, 0), api.plain(2, 0)]).to.deep.equal([1, 2]);
      },
      says: [/limit cannot be applied to .*plain: it needs a promise/],
    });

    scenario('queues callbacks', {
      aspects: [{ use: 'limit', options: { concurrency: 1 }, completion: ['callback'] }],
      async test() {
        await finish(Promise.all(times(3, () => query(10, 0))));
        expect(starts).to.deep.equal([10, 20, 30]);
      },
    });
  });

  describe('fault', () => {
    scenario('fails about its rate of 1,000 calls, without running them', {
      aspects: [{ use: 'fault', options: { rate: 0.3, error: 'down' } }],
      async test() {
        const outcomes = await inContexts(1000, (index) => api.flaky(index, 0).catch(String));
        const failed = outcomes.filter((outcome) => outcome === 'InjectedError: down').length;
        expect(failed).to.be.within(200, 400);
        expect(starts).to.have.lengthOf(1000 - failed);
      },
    });

    scenario('holds calls back in their contexts, but never makes a promise of a synchronous result', {
      aspects: [{ use: 'fault', options: { delay: 70 } }],
      async test() {
        expect(await finish(inContexts(1000, (index) => api.flaky(index, 0)))).to.deep.equal(USERS);
        expect([starts[0], await finish(api.promised(1)), Date.now()]).to.deep.equal([70, 1, 141]);
        expect(api.plain('now', 0)).to.equal('now');
      },
      says: [/fault cannot be applied to .*plain: it needs a promise/],
    });

    scenario('rejects for a plain method that it has seen return a promise', {
      aspects: [{ use: 'fault', options: { rate: 0.5 } }],
      async test() {
        const random = require('sinon').stub(Math, 'random').returns(0.1);
        random.onFirstCall().returns(0.9);
        const calls = times(2, () => api.promised(1).catch((error) => error.name));
        random.restore();
        expect(await finish(Promise.all(calls))).to.deep.equal([1, 'InjectedError']);
      },
    });

    scenario("delays the error of a plain method's promise, and leaves alone a method that it refuses", {
      aspects: [{ use: 'fault', options: { delay: 70, error: 'down' } }],
      async test() {
        expect((await errorOf(finish(api.promised(1)))).message).to.equal('down');
        expect((await errorOf(finish(api.promised(1)))).message).to.equal('down');
        expect([starts, api.plain('now', 0)]).to.deep.equal([[1, 141], 'now']);
      },
      says: [/fault cannot be applied to .*plain: it needs a promise/],
    });

    scenario('warns, as mock does, when it answers at once for a method that seems to end later', {
      aspects: [{ use: 'mock', pointcut: 'execution(* promised(..))' }, { use: 'fault' }],
      async test() {
        api.promised(1);
        for (const name of ['plain', 'query']) expect(() => api[name](1, 0, () => {})).to.throw('injected');
      },
      says: [/mock answers synchronously for .*promised, which seems/, /fault does not call the callback of .*query/],
    });
  });

  describe('all of them', () => {
    scenario('compose by order, and on matches their errors', {
      aspects: [
        { use: 'timeout', order: 3, options: { after: 50 } },
        { use: 'retry', order: 1, options: { attempts: 9, delay: 10, on: 'TimeoutError' } },
        { use: 'limit', order: 4, options: { concurrency: 5 } },
        { use: 'breaker', order: 2, options: { failures: 3 } },
      ],
      async test() {
        expect((await errorOf(finish(api.slow(60)))).name).to.equal('BreakerOpenError');
        expect(starts).to.deep.equal([60, 120, 180]);
      },
    });

    scenario('never run a call that has timed out in the queue, and give its place to another', {
      aspects: [
        { use: 'timeout', options: { after: 50 } },
        { use: 'log', options: { slowerThan: 1e9 } },
        { use: 'limit', options: { concurrency: 1, queue: 1 } },
      ],
      async test() {
        const codeOf = (time) => api.slow(time).catch((error) => error.code);
        const early = [codeOf(70), codeOf(1)];
        await clock.tickAsync(60);
        expect(await finish(Promise.all([...early, codeOf(2)]))).to.eql(['HEDDLE_TIMEOUT', 'HEDDLE_TIMEOUT', 2]);
        expect([...tries.keys()]).to.deep.equal([70, 2]);
      },
    });

    scenario('make no more attempts for a call that has timed out', {
      aspects: [
        { use: 'timeout', options: { after: 25 }, completion: ['callback'] },
        { use: 'retry', options: { attempts: 9, delay: 10 }, completion: ['callback'] },
      ],
      async test() {
        expect((await errorOf(finish(api.flaky(1, 9)))).name).to.equal('TimeoutError');
        expect((await finish(query(20, 9)))[0].name).to.equal('TimeoutError');
        expect(starts).to.deep.equal([0, 10, 20, 50]);
      },
    });

    scenario('fail a call that they cannot serve where they are required', {
      aspects: [{ use: 'timeout', options: { after: 5 }, required: true }],
      async test() {
        expect(() => api.plain(1, 0))
          .to.throw('needs a promise')
          .with.property('code', 'HEDDLE_POLICY');
      },
      says: [/timeout cannot be applied/],
    });

    scenario('leave a constructor alone', {
      aspects: [{ use: 'cache', pointcut: 'execution(Api.new(..))' }],
      app: 'class Api { constructor() { this.id = Symbol(); } }',
      async test() {
        expect(new Api().id).not.to.equal(new Api().id);
      },
      says: [/it is a constructor/],
    });

    scenario("take each method's options from its annotation, and check them", {
      aspects: [
        { use: 'retry', options: { annotation: 'Retry', attempts: 2 } },
        { use: 'timeout', pointcut: '@annotation(Timeout)', options: { annotation: 'Timeout' } },
      ],
      app: `let calls = 0;
      const fail = () => Promise.reject(new Error('call ' + ++calls));
      class Api {
        /** @Retry({ attempts: 4 }) */
        four() { return fail(); }
        /** @Retry(3) */
        three() { return fail(); }
        usual() { return fail(); }
        /** @Retry({ atempts: 4 }) */
        misspelt() { return fail(); }
        /** @Retry({ attempts: 0 }) */
        none() { return fail(); }
        /** @Retry({ attempts: LIMIT }) */
        unknown() { return fail(); }
        /** @Timeout */
        bare() { return fail(); }
      }`,
      async test() {
        const counts = [];
        for (const name of ['four', 'three', 'usual', 'misspelt', 'none', 'unknown', 'bare']) {
          calls = 0;
          await errorOf(new Api()[name]());
          counts.push(calls);
        }
        expect(counts).to.deep.equal([4, 3, 2, 1, 1, 1, 2]);
      },
      says: [
        /in @Retry, unknown option "atempts"/,
        /"attempts" must be at least 1/,
        /unknown: cannot tell the values/,
        /the option "after" is missing/,
      ],
    });
  });
});
