const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { AGENT, run, runUnchanged, start } = require('../../support/app.js');
const { logged, loggedApp, range, startBehind, until } = require('./support.js');

const BURST = `for (let n = 0; n < 3000; n++) service.work(n, 'x'.repeat(100));`;
const WIDE = `Array(4).fill('語'.repeat(200))`;

(process.platform === 'linux' ? describe : describe.skip)("Heddle's output", () => {
  let started;
  const behind = (...args) => (started = startBehind(...args));
  afterEach(() => started?.kill());

  for (const kind of ['pipe', 'socket']) {
    describe(`on a ${kind} that stdout shares`, () => {
      it('lets the app go on and end while the reader is stuck', async () => {
        const app = behind(kind, loggedApp(`${BURST} process.exitCode = 7;`));
        expect(await app.exited).to.equal(7);
        const numbers = logged(await app.read());
        expect(numbers).to.deep.equal(range(numbers.length)).and.not.be.empty;
      });

      it('counts what a stuck reader has cost, and says so when it reads again', async () => {
        const dir = loggedApp(`console.log('started');
          for (let n = 0; n < 8000; n++) service.work(n, ${WIDE});
          signal('flooded');`);
        const app = behind(kind, dir);
        await until(dir, 'flooded');
        const lines = await app.read();
        const numbers = logged(lines);
        expect(numbers).to.deep.equal(range(numbers.length));
        expect(lines.at(-1)).to.equal(`heddle: stderr was full; lines dropped: ${8000 - numbers.length}`);
      });

      it("keeps out of the app's long lines, also from a worker", async () => {
        const dir = loggedApp(`const { Worker, isMainThread } = require('node:worker_threads');
          let n = 0;
          function step() {
            if (isMainThread) console.log(JSON.stringify({ n, text: 'y'.repeat(40_000) }));
            service.work(isMainThread ? n : 30 + n);
            if (++n < 30) setTimeout(step, 2);
          }
          if (isMainThread) new Worker(__filename).on('online', step);
          else step();`);
        const lines = await behind(kind, dir, 1).read();
        expect(lines.map((line) => JSON.parse(line).n).filter((n) => n >= 0)).to.deep.equal(range(30));
        expect(logged(lines)).to.have.members(range(60));
      });

      it("keeps the app's lines out of its own long ones", async () => {
        const dir = loggedApp(`
          for (let n = 0; n < 80; n++) service.work(n, ${WIDE}, '\\u0001'.repeat(200));
          signal('flooded');
          for (let n = 0; n < 80; n++) console.log('app', n);`);
        fs.writeFileSync(path.join(dir, 'service.js'), `exports.Service = class Service { work(n, a) { return a; } };`);
        const app = behind(kind, dir, 1);
        await until(dir, 'flooded');
        const lines = await app.read();
        expect(Buffer.byteLength(lines[0])).to.be.above(4096);
        expect(lines.filter((line) => line.includes('app '))).to.deep.equal(range(80).map((n) => `app ${n}`));
      });

      const endings = {
        'its end': [`console.log('last words');`],
        'process.exit()': [`console.log('last words'); process.exit();`],
        'an exit listener that exits': [`console.log('last words'); process.on('exit', () => process.exit());`],
        'an exit listener that writes': [`process.on('exit', () => console.log('last words'));`],
        'a crash': [`console.log('last words'); throw new Error('crash');`, 'Error: crash'],
      };
      for (const [name, [ending, ...more]] of Object.entries(endings)) {
        it(`loses nothing, nor makes the app lose anything, to a slow reader at ${name}`, async () => {
          const lines = await behind(kind, loggedApp(`${BURST} ${ending}`), 1).read();
          expect(logged(lines)).to.deep.equal(range(3000));
          expect(lines).to.include.members(['last words', ...more]);
        });
      }

      it('leaves the descriptor blocking for an app that has not touched its streams', async () => {
        const dir = loggedApp(`service.work(0);
          fs.writeSync(1, 'z'.repeat(600_000) + '\\n');`);
        expect((await behind(kind, dir, 1).read())[1]).to.have.length(600_000);
      });
    });
  }

  it('says the count in the last room of a pipe whose reader never reads', async () => {
    const app = behind('pipe', loggedApp(`for (let n = 0; n < 300; n++) service.work(n, ${WIDE});`));
    await app.exited;
    const lines = await app.read();
    expect(lines.at(-1)).to.equal(`heddle: stderr was full; lines dropped: ${300 - logged(lines).length}`);
  });

  it('does not wait after a child has made the shared socket blocking again', async () => {
    const dir = loggedApp(`console.error('started');
      require('node:child_process').spawnSync('true', { stdio: 'inherit' });
      ${BURST}
      signal('done');`);
    const app = behind('socket', dir);
    await until(dir, 'done');
    expect(logged(await app.read())).to.deep.equal(range(3000));
  });

  // While the loop runs the app is its own reader, since a busy machine would give another process too few turns.
  it("loses nothing to a healthy reader in a loop that gives the app's waiting write no turn", async () => {
    const dir = loggedApp(`for (let n = 0; n < 500; n++) service.work(n, ${WIDE});
      while (process.stdout.writableLength === 0) console.log('app');
      const pipe = fs.openSync('fifo', fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
      const bytes = Buffer.alloc(65_536);
      function read() {
        try {
          fs.appendFileSync('output', bytes.subarray(0, fs.readSync(pipe, bytes)));
        } catch (error) {
          if (error.code !== 'EAGAIN') throw error;
        }
      }
      for (let n = 500; n < 8000; n++) {
        service.work(n, ${WIDE});
        if (n % 10 === 0) read();
      }
      for (let n = 0; n < 3000; n++) console.log('y'.repeat(200));
      console.log('last words');
      signal('done');
      process.exit();`);
    const app = behind('pipe', dir);
    await until(dir, 'done');
    const lines = await app.read();
    expect(logged(lines)).to.deep.equal(range(8000));
    expect(lines.includes('last words')).to.equal(true);
  });

  it('prints trees without waiting', async () => {
    const dir = loggedApp(`${BURST} signal('done');`, { print: true }, 'trace');
    const app = behind('pipe', dir);
    await until(dir, 'done');
    expect((await app.read()).filter((line) => line.includes('Service.work'))).to.have.length(3000);
  });

  it('goes between lines that the app writes in pieces', () => {
    const dir = loggedApp(`for (const n of [0, 1]) {
        process.stderr.write('begun, ');
        service.work(n);
        process.stderr.write('ended\\n');
      }`);
    expect(run(dir).stderr).to.match(/^(begun, ended\n\{"name".*\}\n){2}$/);
  });

  it('does not wait for good behind a prompt', async () => {
    const dir = loggedApp(`process.stderr.write('name? ');
      service.work(0);
      process.stdin.resume();`);
    const app = start(dir);
    await app.waitFor(/Service\.work/);
    app.child.stdin.end();
    expect((await app.exited).stderr).to.match(/^name\? \n\{"name".*\}\n$/);
  });

  it('gives the app no error when the reader has gone', async () => {
    const dir = loggedApp(`process.stdin.on('end', () => {
        ${BURST}
        console.log('done');
      });
      process.stdin.resume();`);
    const app = start(dir);
    app.child.stderr.destroy();
    app.child.stdin.end();
    expect(await app.exited).to.include({ status: 0, stdout: 'done\n' });
  });

  it("does not bring on Node's warning of too many exit listeners", () => {
    const dir = loggedApp(`new (require('node:worker_threads').Worker)('', { eval: true });
      for (let n = 0; n < 9; n++) process.on('exit', () => {});
      console.log('done');`);
    expect(runUnchanged(dir).stderr).to.equal('');
  });

  it('leaves the app free to raise the default limit of listeners later', () => {
    const dir = loggedApp(`new (require('node:worker_threads').Worker)('', { eval: true });
      require('node:events').defaultMaxListeners = 30;
      for (let n = 0; n < 29; n++) process.on('exit', () => {});
      console.log('done');`);
    expect(runUnchanged(dir).stderr).to.equal('');
  });

  it('adds no exit listener for a waiting write of the app, as long as it has printed nothing', async () => {
    const dir = loggedApp(`const before = process.listenerCount('exit');
      while (process.stdout.writableLength === 0) console.log('app');
      process.exit(process.listenerCount('exit') - before);`);
    expect(await behind('pipe', dir).exited).to.equal(0);
  });

  describe('in a file that is no ordinary one', () => {
    it('keeps the lines of /dev/stdout and of the app, where stdout is a file', () => {
      const script = `for (let n = 0; n < 3; n++) {
        console.log('app', n);
        service.work(n);
      }`;
      const dir = loggedApp(script, { file: '/dev/stdout' });
      const file = path.join(dir, 'output');
      const descriptor = fs.openSync(file, 'w');
      spawnSync(process.execPath, ['--require', AGENT, 'app.js'], { cwd: dir, stdio: ['ignore', descriptor] });
      fs.closeSync(descriptor);
      expect(fs.readFileSync(file, 'utf8')).to.match(/^(app \d\n\{"name".*\}\n){3}$/);
    });

    it('reaches /dev/stdout where that is a socket', () => {
      const { stdout, stderr } = run(loggedApp(BURST, { file: '/dev/stdout' }));
      expect(logged(stdout.split('\n'))).to.deep.equal(range(3000));
      expect(stderr).to.equal('');
    });

    it('does not wait for the reader of a named pipe, who gets every line later', async () => {
      const dir = loggedApp(`${BURST} console.log('done'); process.stdin.resume();`, { file: 'calls' });
      spawnSync('mkfifo', [path.join(dir, 'calls')]);
      const stuck = fs.openSync(path.join(dir, 'calls'), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
      const app = start(dir);
      await app.waitFor(/done/);
      const file = await fs.promises.open(path.join(dir, 'calls'));
      app.child.stdin.end();
      const text = await file.readFile('utf8');
      await file.close();
      fs.closeSync(stuck);
      expect(logged(text.split('\n'))).to.deep.equal(range(3000));
      expect((await app.exited).stderr).to.equal('');
    });

    it('counts the lines of a named pipe that has no reader', () => {
      const dir = loggedApp(BURST, { file: 'calls' });
      spawnSync('mkfifo', [path.join(dir, 'calls')]);
      const { messages } = run(dir);
      expect(messages[0]).to.include('cannot write');
      expect(messages[1]).to.include('dropped 3,000 lines');
    });
  });
});
