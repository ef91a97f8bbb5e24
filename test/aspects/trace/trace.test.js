const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { expect } = require('chai');
const { filesIn, heddle, jsonLines } = require('../../recording/support.js');
const { AGENT, PROJECT, createApp, run, runUnchanged, start } = require('../../support/app.js');

const LIB = `
const { setTimeout: sleep } = require('node:timers/promises');
exports.add = (a, b) => a + b;
exports.fail = (message) => { throw new RangeError(message); };
exports.login = (user, password) => { throw new Error('bad ' + password); };
exports.sync = (work) => work();
exports.later = async (work) => await work();
exports.wait = async (ms, id) => { await sleep(ms); return id; };
exports.recurse = () => { exports.recurse(); };
`;

function traced(app, options = {}, files = {}) {
  return createApp({
    'lib.js': LIB,
    'app.js': `const lib = require('./lib.js');\n${app}`,
    'heddle.json': { aspects: [{ use: 'trace', pointcut: 'file("lib.js")', options }] },
    ...files,
  });
}

function callsIn(dir) {
  const calls = jsonLines(heddle(['export'], { cwd: dir }).stdout).sort((a, b) => a.start - b.start);
  const byId = new Map(calls.map((call) => [call.id, Object.assign(call, { children: [] })]));
  for (const call of calls) byId.get(call.parent)?.children.push(call);
  return calls;
}

/** Each tree as `later(add,fail!)`, where `!` threw and `?` never finished. */
function treesIn(dir) {
  const describe = ({ name, error, duration, children }) =>
    name.slice('lib.'.length) +
    (error ? '!' : duration === null ? '?' : '') +
    (children.length > 0 ? `(${children.map(describe)})` : '');
  return callsIn(dir)
    .filter(({ parent }) => parent === null)
    .map(describe);
}

function countsIn(dir) {
  const { methods } = JSON.parse(heddle(['top', '--json'], { cwd: dir }).stdout);
  return Object.fromEntries(
    methods.map(({ name, calls, unfinished }) => [name, unfinished ? [calls, unfinished] : calls]),
  );
}

describe('the trace aspect', () => {
  it('follows await, timers and callbacks through hundreds of interleaved requests', () => {
    const dir = traced(
      `for (let id = 0; id < 300; id++) lib.later(async () => {
        await lib.wait(id % 7, id);
        await Promise.all([lib.wait(id % 5, id), lib.wait(id % 3, id)]);
        require('node:fs').stat('.', () => lib.add(0, id));
        setTimeout(() => lib.add(0, id), id % 11);
        return id;
      });`,
      { values: true },
    );
    expect(run(dir).stderr).to.equal('');
    const roots = callsIn(dir).filter(({ parent }) => parent === null);
    expect(roots).to.have.length(300);
    for (const { result, children, self, duration } of roots) {
      expect(children.map((child) => child.result)).to.deep.equal(Array(5).fill(result));
      expect(self).to.be.within(0, duration);
    }
  });

  it('gives each HTTP request its own tree, though a traced method started the server', () => {
    const dir = traced(`const http = require('node:http');
      const server = http.createServer((request, response) => {
        lib.add();
        request.resume().on('end', () => lib.sync(() => response.end()));
      });
      lib.later(async () => {
        await require('node:events').once(server.listen(0, '127.0.0.1'), 'listening');
        for (let count = 0; count < 2; count++) await new Promise((resolve) => {
          const request = http.request({ ...server.address(), host: '127.0.0.1', method: 'POST' }, (r) => resolve(r.resume()));
          request.write('a');
          setTimeout(() => request.end('b'), 20);
        });
        process.exit();
      });`);
    run(dir);
    expect(treesIn(dir)).to.deep.equal(['later?', 'add', 'sync', 'add', 'sync']);
  });

  it('records times, errors and places, but no values unless asked, for its owner alone', () => {
    const dir = traced(
      `lib.later(() => lib.wait(50, 'private').then(() => lib.fail('no'))).catch(() => console.log('caught'))`,
    );
    const before = Date.now();
    runUnchanged(dir);
    const [root, wait, fail] = callsIn(dir);
    const [file] = filesIn(path.join(dir, 'heddle-traces'));
    expect(root.start).to.be.within(before, Date.now());
    expect(wait.duration).to.be.within(45, root.duration);
    expect(fail.error).to.deep.equal({ name: 'RangeError', message: 'no' });
    expect(fs.readFileSync(file, 'latin1')).to.contain('lib.js","line":8').and.not.contain('private');
    expect([file, path.dirname(file)].map((each) => fs.statSync(each).mode & 0o777)).to.deep.equal([0o600, 0o700]);
  });

  it('masks secrets in values and in the errors that repeat them', () => {
    const options = { values: true, redact: ['iban'] };
    const dir = traced(`try { lib.login({ iban: 'DE0012345' }, 'hunter2-secret'); } catch {}`, options);
    run(dir);
    expect(callsIn(dir)[0]).to.deep.include({
      args: [{ iban: '[redacted]' }, '[redacted]'],
      error: { name: 'Error', message: 'bad [redacted]' },
    });
  });

  it('masks the secret arguments that an error repeats, even without values and in its callers', () => {
    const dir = traced(`lib.later(() => lib.login('ada', 'hunter2')).catch(() => {});
      const fail = async (body) => { await null; throw new Error('bad ' + body.pin); };
      const body = { pin: 'hunter3' };
      lib.later(() => fail(body), body).catch(() => {});`);
    run(dir);
    expect(callsIn(dir).map(({ error }) => error.message)).to.deep.equal(Array(3).fill('bad [redacted]'));
  });

  for (const options of [{}, { slowerThan: 1000 }]) {
    it(`keeps no argument of a finished call alive for its timers, with ${JSON.stringify(options)}`, () => {
      const app = `const refs = [];
        const held = (value) => (refs.push(new WeakRef(value)), value);
        const tick = () => void setTimeout(() => {}, 300);
        const outlive = () => void lib.later(async () => tick(), held({}));
        lib.sync(tick, held({}));
        lib.sync(outlive);
        setTimeout(() => { gc(); console.log(refs.map((ref) => ref.deref())); }, 20);`;
      const { stdout } = run(traced(app, options), { args: ['--expose-gc', 'app.js'] });
      expect(stdout).to.equal('[ undefined, undefined ]\n');
    });
  }

  it('records the calls that are in flight at stop, and then lets go of its file', () => {
    const app = `const { createTrace } = require(${JSON.stringify(path.join(PROJECT, 'dist/aspects/trace/trace.js'))});
      const fs = require('node:fs');
      const trace = createTrace({ dir: require('node:path').resolve('heddle-traces') });
      const signature = { id: 0, fullName: 'lib.wait', file: '', line: 0, isAsync: true };
      const lowestFree = () => { const free = fs.openSync('app.js'); fs.closeSync(free); return free; };
      const before = lowestFree();
      trace.start();
      const { withObserver } = require(${JSON.stringify(path.join(PROJECT, 'dist/advice/observer-step.js'))});
      const invoke = withObserver(Reflect.apply, { observer: trace.observer, signature, ending: 'derived' });
      invoke(lib.wait, undefined, [20]).then(() => setTimeout(() => console.log(lowestFree() === before), 20));
      trace.stop();`;
    const dir = traced(app);
    expect(run(dir, { agent: false }).stdout).to.equal('true\n');
    expect(treesIn(dir)).to.deep.equal(['wait']);
  });

  it('samples whole trees', () => {
    const app = `for (let id = 0; id < 1000; id++) lib.later(async () => { await 0; lib.add(); setImmediate(lib.add); });`;
    const dir = traced(app, { sample: 0.3 });
    run(dir);
    const trees = treesIn(dir);
    expect(trees.length).to.be.within(200, 400);
    expect(new Set(trees)).to.deep.equal(new Set(['later(add,add)']));
  });

  it('keeps or drops whole trees by slowerThan, and keeps a slow root that never ends', () => {
    const dir = traced(
      `const request = (ms) => lib.later(async () => { lib.add(); await lib.wait(ms); setTimeout(lib.add, 5); });
      lib.sync(() => setTimeout(lib.add, 450));
      request(500), request(1), lib.later(() => new Promise(() => {}));`,
      { slowerThan: 400 },
    );
    run(dir);
    expect(treesIn(dir)).to.deep.equal(['later(add,wait,add)', 'later?']);
  });

  it('prints each tree, with the calls of its timers', () => {
    const dir = traced(`lib.sync(() => { lib.add(); lib.add(); setTimeout(lib.wait, 5); }); console.log(1)`, {
      print: true,
    });
    expect(runUnchanged(dir).stderr).to.match(/lib\.sync\n.*├─ lib\.add ×2 .*\n.*└─ lib\.wait {2}\(after its parent/);
  });

  for (const [ending, code, expected] of [
    ['a normal end', '', 1],
    ['process.exit()', 'process.exit(3)', [0, 1]],
    ['an uncaught exception', `lib.fail('crash')`, 1],
  ]) {
    it(`loses nothing of a burst at ${ending}, nor the calls of an exit handler`, () => {
      const dir = traced(`process.on('exit', () => console.log(lib.add(1, 1)));
        lib.sync(() => { for (let n = 0; n < 300_000; n++) lib.add(n, 1); ${code} });`);
      runUnchanged(dir);
      expect(countsIn(dir)).to.deep.include({ 'lib.add': 300_001, 'lib.sync': expected });
      expect(filesIn(path.join(dir, 'heddle-traces'))).to.have.length(1);
    });
  }

  it('has all but the last second after kill -9, even of an app that is stuck', async () => {
    const dir = traced(`lib.later(() => {
      for (let n = 0; n < 5000; n++) lib.add(n, 1);
      lib.sync(() => {
        require('node:fs').writeSync(1, 'stuck');
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30_000);
      });
    });`);
    const app = start(dir);
    await app.waitFor(/stuck/);
    const expected = { 'lib.add': 5000, 'lib.later': [0, 1], 'lib.sync': [0, 1] };
    await sleep(1000);
    // A loaded machine may be slow to start the watchdog.
    for (let tries = 0; tries < 5 && !countsIn(dir)['lib.sync']; tries++) await sleep(200);
    app.child.kill('SIGKILL');
    await app.exited;
    expect(countsIn(dir)).to.deep.equal(expected);
  });

  it('gives a worker and a fork their own files, and loses nothing of a terminated worker', () => {
    const dir = traced(`const { Worker, isMainThread, parentPort } = require('node:worker_threads');
      for (let n = 0; n < 2000; n++) lib.add();
      if (!isMainThread) parentPort.postMessage(setInterval(() => {}, 1000) && 'done');
      else if (!process.send) {
        const worker = new Worker(__filename).on('message', () => worker.terminate());
        require('node:child_process').fork(__filename);
      }`);
    expect(run(dir).stderr).to.equal('');
    expect(countsIn(dir)).to.deep.equal({ 'lib.add': 6000 });
    expect(filesIn(path.join(dir, 'heddle-traces'))).to.have.length(3);
  });

  it('keeps the newest calls within maxSize', () => {
    const dir = traced(`lib.sync(() => { for (let n = 0; n <= 20_000; n++) lib.add(n, 0); })`, {
      maxSize: 50_000,
      values: true,
    });
    run(dir);
    const sizes = filesIn(path.join(dir, 'heddle-traces')).map((file) => fs.statSync(file).size);
    expect(sizes.reduce((sum, size) => sum + size)).to.be.within(30_000, 50_000);
    expect(callsIn(dir)[0].children.at(-1).result).to.equal(20_000);
  });

  it('says once that its folder cannot be written', () => {
    const dir = traced(`for (let n = 0; n < 50_000; n++) lib.add(); console.log(lib.add(1, 2))`, {
      dir: 'lib.js/traces',
    });
    expect(runUnchanged(dir).messages.join('\n')).to.match(/^heddle: cannot write the recording in .*without it$/);
  });

  it('says once that the disk is full, and leaves what it wrote readable', () => {
    const dir = traced(`for (let n = 0; n < 200_000; n++) lib.add(); console.log('done')`);
    const limited = `const { spawnSync } = require('node:child_process');
      const args = ['-c', 'ulimit -f 200; exec "$@"', 'sh', process.execPath, '--require', process.argv[1], 'app.js'];
      process.exit(spawnSync('sh', args, { stdio: 'inherit' }).status ?? 9);`;
    const { status, stdout, stderr, messages } = run(dir, { agent: false, args: ['-e', limited, AGENT] });
    expect([status, stdout, messages.length]).to.deep.equal([0, 'done\n', 1]);
    expect(stderr).to.contain('EFBIG');
    expect(countsIn(dir)['lib.add'].toString()).to.match(/^\d{5}/);
  });

  it('starts a new file when its folder is deleted', () => {
    const dir = traced(`lib.add();
      require('node:fs').rmSync('heddle-traces', { recursive: true });
      setTimeout(() => lib.sync(lib.add), 450);`);
    expect(run(dir).stderr).to.equal('');
    expect(treesIn(dir)).to.deep.equal(['sync(add)']);
  });

  it('records every call of a stack overflow as failed', () => {
    const dir = traced(`try { lib.recurse(); } catch (error) { console.log(error.name); }`);
    runUnchanged(dir);
    const [row] = JSON.parse(heddle(['top', '--json'], { cwd: dir }).stdout).methods;
    expect(row).to.include({ errors: row.calls, unfinished: 0 });
    expect(row.calls).to.be.above(500);
  });

  it("leaves the app's promises, rejections and own async context as they are", () => {
    const dir = traced(`const storage = new (require('node:async_hooks').AsyncLocalStorage)();
      process.on('unhandledRejection', (error) => console.log('unhandled', error.message));
      const promise = Promise.resolve();
      console.log(lib.sync(() => promise) === promise);
      lib.sync(() => storage.enterWith('entered'));
      console.log(storage.getStore());
      lib.later(() => lib.fail('once'));`);
    expect(runUnchanged(dir).stdout).to.equal('true\nentered\nunhandled once\n');
  });

  it('keeps the heap flat under a root that never ends, and along a chain of callbacks', () => {
    const app = `const heap = () => (gc(), process.memoryUsage().heapUsed);
      const chain = (left) => new Promise((resolve) => {
        const step = () => lib.sync(() => (left-- > 0 ? process.nextTick(step) : resolve(heap())));
        step();
      });
      lib.later(async () => {
        const before = await chain(20_000);
        console.log((await chain(200_000)) - before);
        await new Promise(() => {});
      });`;
    const dir = traced(app, { print: true, slowerThan: 0.01 });
    const { stdout, stderr } = run(dir, { args: ['--expose-gc', 'app.js'] });
    expect(Number.parseInt(stdout), stderr).to.be.below(2e6);
  });
});
