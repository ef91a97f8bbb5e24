const fs = require('node:fs');
const Bluebird = require('bluebird');

Bluebird.config({ cancellation: true, longStackTraces: true, warnings: false });

class SoldOut extends Error {}
const fail = (message) => Bluebird.reject(new SoldOut(message));
const till = Bluebird.promisifyAll({
  rate: 2,
  price(count, done) {
    done(count > 0 ? null : new RangeError('no count'), count * this.rate);
  },
});
const borrow = (name) => Bluebird.resolve(name).disposer(() => console.log('returned', name));

const CASES = {
  all: () => Bluebird.all([1, Bluebird.delay(1, 2), Promise.resolve(3)]).spread((a, b, c) => a + b + c),
  props: () => Bluebird.props({ tea: Bluebird.resolve(3), cups: Bluebird.props(new Map([['mug', 5]])) }),
  map: () => Bluebird.map([1, 2, 3], (n) => Bluebird.delay(1, n * 2), { concurrency: 2 }).filter((n) => n > 2),
  reduce: () => Bluebird.mapSeries([1, 2], async (n) => n + 1).reduce((sum, n) => Bluebird.resolve(sum + n), 0),
  each: () => Bluebird.each(['a', 'b'], (letter) => console.log(letter)).call('join', '+'),
  join: () => Bluebird.join(Bluebird.delay(1, 1), 2, (a, b) => [a, b]).get(-1),
  race: () => Bluebird.race([new Bluebird(() => {}), Bluebird.any([fail('green'), 'black'])]),
  some: () => Bluebird.some([fail('green'), fail('black'), 'white'], 2),
  settle: async () => (await Bluebird.allSettled([1, fail('green')])).map((one) => one.isFulfilled()),
  filteredCatch: () => fail('green').tapCatch(SoldOut, Boolean).catch(TypeError, String).catchReturn(SoldOut, 'none'),
  finally: () => Bluebird.resolve(1).tap(console.log).finally(Boolean).thenThrow(new SoldOut('black')),
  bind: () => Bluebird.bind(till, 4).then(till.priceAsync),
  operational: () => till.priceAsync(0).error((error) => error.isOperational),
  promisify: () => Bluebird.promisify(fs.stat)(__filename).call('isFile'),
  callback: () => Bluebird.fromCallback((done) => Bluebird.try(() => 'tea').asCallback(done)),
  method: () => Bluebird.method(JSON.parse)('[1]'),
  timeout: () => new Bluebird(() => {}).timeout(1, 'too slow'),
  using: () => Bluebird.using(borrow('pot'), borrow('cup'), (pot, cup) => `${pot} and ${cup}`),
  coroutine: Bluebird.coroutine(function* () {
    try {
      yield fail(yield Bluebird.delay(1, 'green'));
    } catch (error) {
      return error.message;
    }
  }),
  cancel: () =>
    new Promise((cancelled) => {
      const order = new Bluebird((resolve, reject, onCancel) => onCancel(() => cancelled(order.isCancelled())));
      order.then(console.log).cancel();
    }),
  unhandled() {
    fail('nobody listens');
    return new Bluebird((resolve) => process.once('unhandledRejection', resolve)).get('message');
  },
};

async function main() {
  for (const [name, run] of Object.entries(CASES)) {
    try {
      console.log(name, await run());
    } catch (error) {
      console.log(name, error.constructor.name, error.message);
    }
  }
}

main();
