const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp, start } = require('../support/app.js');
const { CLI, heddle } = require('./support.js');

const LIB = `
exports.add = (a, b) => a + b;
exports.fail = () => { throw new Error('no'); };
exports.close = async () => {};
`;

const STATS = ['run', '--stats', 'file("lib.js")', '--'];

function appOf(script, files = {}) {
  return createApp({
    'package.json': { scripts: { start: 'node app.js && echo done' } },
    'lib.js': LIB,
    'app.js': `const lib = require('./lib.js');\n${script}`,
    ...files,
  });
}

/** The calls of each table, in ascending order. */
function callsIn(stderr) {
  const headlines = [...stderr.matchAll(/^heddle: stats of .*: ([\d,]+) calls? of/gm)];
  return headlines.map(([, calls]) => Number(calls.replaceAll(',', ''))).sort((a, b) => a - b);
}

/** Once the app prints "up", signals the whole group of the command, as a terminal does on Ctrl-C. */
async function interrupted(dir, args) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd: dir, detached: true });
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  child.stdout.on('data', (text) => /^up$/m.test(text) && process.kill(-child.pid, 'SIGINT'));
  await new Promise((resolve) => child.on('close', resolve));
  return stderr;
}

const STAY = `
setTimeout(() => console.log('up'));
setTimeout(() => {}, 30000);`;

describe('the stats of an app that a signal ends under heddle run', () => {
  for (const signal of ['SIGINT', 'SIGTERM']) {
    it(`count each request of a server that gets ${signal}, which still ends it`, async () => {
      const dir = appOf(`
        const server = require('node:http').createServer((request, response) => {
          const listeners = process.listenerCount('SIGINT') + process.listenerCount('SIGTERM');
          response.end(String(lib.add(listeners, 0)));
        });
        server.listen(0, '127.0.0.1', () => console.log(server.address().port));`);
      const app = start(dir, { agent: false, args: [CLI, ...STATS, 'node', 'app.js'] });
      const [, port] = await app.waitFor(/^(\d+)\n/);
      for (let count = 0; count < 7; count++) {
        expect(await (await fetch(`http://127.0.0.1:${port}`)).text()).to.equal('0');
      }
      app.child.kill(signal);
      const ended = await app.exited;
      expect(ended.signal).to.equal(signal);
      expect(ended.stderr).to.match(/^heddle: stats of process \d+: 7 calls of 1 method\n +self .*\n.* lib\.add\n$/);
    });
  }

  it('hold the last of many quick calls before a shutdown hook raises the signal again', async () => {
    const dir = appOf(`
      process.once('SIGINT', async (signal) => {
        await lib.close();
        for (let count = 0; count < 200000; count++) lib.add(count, 1);
        process.kill(process.pid, signal);
      });
      ${STAY}`);
    const app = start(dir, { agent: false, args: [CLI, ...STATS, 'node', 'app.js'] });
    await app.waitFor(/up/);
    app.child.kill('SIGINT');
    expect(callsIn((await app.exited).stderr)).to.deep.equal([200_001]);
  });

  it('come through npm start', async () => {
    const dir = appOf(`
      for (let count = 0; count < 5000; count++) lib.add(count, 1);
      ${STAY}`);
    expect(callsIn(await interrupted(dir, [...STATS, 'npm', 'start']))).to.deep.equal([5000]);
  });

  it('come once for each thread and each process of a cluster', async () => {
    const dir = appOf(`
      const cluster = require('node:cluster');
      const { once } = require('node:events');
      const { Worker, parentPort } = require('node:worker_threads');
      const calls = parentPort ? 3 : cluster.isWorker ? 2 : 1;
      for (let count = 0; count < calls; count++) lib.add(count, 1);
      setTimeout(() => {}, 30000);
      if (parentPort) parentPort.postMessage('ready');
      else if (cluster.isWorker) process.send('ready');
      else {
        const others = [new Worker(__filename), cluster.fork(), cluster.fork()];
        Promise.all(others.map((other) => once(other, 'message'))).then(() => console.log('up'));
      }`);
    expect(callsIn(await interrupted(dir, [...STATS, 'node', 'app.js']))).to.deep.equal([1, 2, 2, 3]);
  });

  it('wait for a process that shuts down after the command has ended', async () => {
    const dir = appOf(
      `lib.add(1, 1);
      process.on('SIGINT', () => {});
      process.on('disconnect', () => {
        setTimeout(() => {
          lib.add(2, 2);
          process.kill(process.pid, 'SIGTERM');
        }, 1200);
      });
      ${STAY}`,
      { 'parent.js': `require('node:child_process').fork('app.js');` },
    );
    expect(callsIn(await interrupted(dir, [...STATS, 'node', 'parent.js']))).to.deep.equal([2]);
  });

  it('are not repeated for an app that exits on the signal, and leave no files', async () => {
    const dir = appOf(
      `lib.add(1, 1);
      process.on('SIGTERM', () => process.exit(3));
      ${STAY}`,
      { 'tmp/kept': '' },
    );
    const env = { TMPDIR: path.join(dir, 'tmp') };
    const app = start(dir, { agent: false, args: [CLI, ...STATS, 'node', 'app.js'], env });
    await app.waitFor(/up/);
    app.child.kill('SIGTERM');
    const { status, stderr } = await app.exited;
    expect([status, callsIn(stderr), fs.readdirSync(env.TMPDIR)]).to.deep.equal([3, [1], ['kept']]);
  });

  it('include a worker that was terminated', () => {
    const dir = appOf(`
      const { Worker, parentPort } = require('node:worker_threads');
      if (parentPort) {
        parentPort.postMessage(lib.add(1, 1));
        setTimeout(() => {}, 30000);
      } else {
        const worker = new Worker(__filename).on('message', () => worker.terminate());
      }`);
    expect(callsIn(heddle(dir, [...STATS, 'node', 'app.js']).stderr)).to.deep.equal([1]);
  });

  it('go to the table and the file that heddle.json asks for', () => {
    const pointcut = 'file("lib.js")';
    const aspects = [
      { use: 'stats', pointcut, options: { top: 1 } },
      { use: 'stats', pointcut, options: { file: 'stats.json' } },
    ];
    const dir = appOf(
      `lib.add(1, 1);
      try {
        lib.fail();
      } catch {
        process.kill(process.pid, 'SIGKILL');
      }`,
      { 'heddle.json': { aspects } },
    );
    const { stderr } = heddle(dir, ['run', '--', 'node', 'app.js']);
    expect(callsIn(stderr)).to.deep.equal([2]);
    expect(stderr).to.include('… and 1 more method');
    const { methods } = JSON.parse(fs.readFileSync(path.join(dir, 'stats.json'), 'utf8'));
    expect(methods.map(({ name, calls, errors }) => `${name} ${calls} ${errors}`)).to.have.members([
      'lib.add 1 0',
      'lib.fail 1 1',
    ]);
  });

  it('do not repeat the last table of --every', () => {
    const dir = appOf(`
      lib.add(1, 1);
      setTimeout(() => process.kill(process.pid, 'SIGTERM'), 50);`);
    const { stderr } = heddle(dir, ['run', '--stats', 'add', '--every', '20ms', '--', 'node', 'app.js']);
    expect(callsIn(stderr)).to.deep.equal([1]);
  });
});
