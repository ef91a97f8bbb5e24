const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { AGENT, PROJECT, createApp, run } = require('../support/app.js');

const PRELUDE = `const fs = require('node:fs');
  const shop = new (require('./shop.js').Shop)();
  const open = [];
  function exhaust() {
    try {
      for (;;) open.push(fs.openSync(__filename));
    } catch {}
  }
  function release() {
    for (const descriptor of open.splice(0)) fs.closeSync(descriptor);
  }
  function repeat(count, method) {
    for (let n = 0; n < count; n++) shop[method](n, 'x'.repeat(200));
  }`;

function runShort(use, options, script) {
  const dir = createApp({
    'shop.js': 'exports.Shop = class Shop { before() {} during() {} after() {} };',
    'app.js': `${PRELUDE}\n${script}`,
    'heddle.json': { aspects: [{ use, pointcut: 'within(Shop)', options }] },
  });
  const args = ['-c', 'ulimit -n 100; exec "$@"', 'sh', process.execPath, '--require', AGENT, 'app.js'];
  const { status, stderr } = spawnSync('sh', args, { cwd: dir, encoding: 'utf8' });
  expect(status, stderr).to.equal(0);
  return { dir, stderr };
}

function recorded(dir) {
  const { stdout } = run(dir, { agent: false, args: [path.join(PROJECT, 'dist/cli/main.js'), 'top', '--json'] });
  return Object.fromEntries(JSON.parse(stdout).methods.map(({ name, calls }) => [name.split('.').at(-1), calls]));
}

const outage = (calls) => `exhaust();
  repeat(${calls}, 'during');
  setTimeout(() => {
    release();
    setTimeout(() => repeat(5, 'after'), 250);
  }, 250);`;

const droppedIn = (stderr, pattern) => Number(pattern.exec(stderr)[1].replaceAll(',', ''));

(process.platform === 'win32' ? describe.skip : describe)('while the app is out of file descriptors', () => {
  it('a recording that has yet to begin loses nothing', () => {
    const { dir, stderr } = runShort('trace', {}, outage(50));
    expect(recorded(dir)).to.deep.equal({ during: 50, after: 5 });
    expect(stderr).to.include('EMFILE');
  });

  it('a recording that is due to be pruned goes on, within its size', () => {
    const { dir } = runShort('trace', { maxSize: 80_000 }, `repeat(1, 'before'); ${outage(20_000)}`);
    expect(recorded(dir)).to.include({ after: 5 });
    const folder = path.join(dir, 'heddle-traces');
    const sizes = fs.readdirSync(folder).map((name) => fs.statSync(path.join(folder, name)).size);
    expect(sizes.reduce((sum, size) => sum + size)).to.be.below(80_000);
  });

  it('a recording counts the calls that it cannot hold', () => {
    const { dir, stderr } = runShort('trace', {}, outage(1_500_000));
    const dropped = droppedIn(stderr, /goes on, without ([\d,]+) calls/);
    expect(recorded(dir)).to.deep.equal({ during: 1_500_000 - dropped, after: 5 });
  });

  it("the log's file loses nothing", () => {
    const { dir, stderr } = runShort('log', { file: 'calls.log' }, outage(500));
    const text = fs.readFileSync(path.join(dir, 'calls.log'), 'utf8');
    expect(text).to.match(/^(.*during.*\n){500}(.*after.*\n){5}$/);
    expect(stderr).to.equal('');
  });

  it("the log's file counts the lines that it cannot hold", () => {
    const { dir, stderr } = runShort('log', { file: 'calls.log' }, `repeat(1, 'before'); ${outage(20_000)}`);
    const kept = fs.readFileSync(path.join(dir, 'calls.log'), 'utf8').match(/during/g).length;
    expect(kept + droppedIn(stderr, /dropped ([\d,]+) lines/)).to.equal(20_000);
  });

  it('the file of stats is written once it can be, with no further call', () => {
    const script = `exhaust();
      repeat(3, 'during');
      setTimeout(release, 100);
      setInterval(() => fs.existsSync('stats.json') && process.kill(process.pid, 'SIGKILL'), 20);`;
    const dir = createApp({
      'shop.js': 'exports.Shop = class Shop { during() {} };',
      'app.js': `${PRELUDE}\n${script}`,
      'heddle.json': {
        aspects: [{ use: 'stats', pointcut: 'within(Shop)', options: { file: 'stats.json', every: 20 } }],
      },
    });
    const args = ['-c', 'ulimit -n 100; exec "$@"', 'sh', process.execPath, '--require', AGENT, 'app.js'];
    expect(spawnSync('sh', args, { cwd: dir, timeout: 20_000 }).signal).to.equal('SIGKILL');
    expect(JSON.parse(fs.readFileSync(path.join(dir, 'stats.json'), 'utf8')).methods[0].calls).to.equal(3);
  });

  it('the log still reaches stderr', () => {
    expect(runShort('log', {}, outage(50)).stderr).to.match(/^(.*during.*\n){50}(.*after.*\n){5}$/);
  });
});
