const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { isRunning } = require('../../dist/attach/proc.js');
const { installedAppOf } = require('../../dist/config/own-code.js');
const { describeOnLinux, endProcesses, launch, until } = require('../attach/support.js');
const { createApp, spyOn, writeFiles } = require('../support/app.js');
const { SHOP, contentsOf, get, portOf } = require('./diagnose-support.js');
const { CLI, heddle } = require('./support.js');

const SCRIPT = `class Cart {
  constructor() { this.items = [1]; }
  get size() { return this.items.length; }
  total() { const sum = () => this.size; return sum(); }
}
console.log(new Cart().total());`;

const runsOf = (dir) => fs.readdirSync(path.join(dir, 'heddle-traces')).sort();

function startDiagnose(dir, args) {
  return launch(dir, { args: [CLI, 'diagnose', ...args], env: { npm_config_update_notifier: 'false' } });
}

describeOnLinux('heddle diagnose -- COMMAND', () => {
  afterEach(endProcesses);

  it('ends all of npm start on a signal, once the last samples are written, and keeps stdout for --json', async () => {
    const dir = createApp(SHOP);
    const command = startDiagnose(dir, ['--json', '--dir', 'out', '--', 'npm', 'start']);
    const pid = Number(await get(await portOf(command), '/orders'));
    command.child.kill('SIGTERM');
    const { status, stdout, stderr } = await command.exited;
    expect([status, isRunning(pid)], stderr).to.deep.equal([0, false]);
    expect(JSON.parse(stdout).requests.map(({ name }) => name)).to.have.members(['GET /orders', 'GET /rates']);
    expect(JSON.parse(fs.readFileSync(path.join(dir, 'out/findings.json'), 'utf8'))).to.deep.equal(JSON.parse(stdout));
    expect(fs.readFileSync(path.join(dir, 'out/report.html'), 'utf8')).to.include('GET /orders');
    expect(contentsOf(path.join(dir, 'out')).crunchers).to.deep.equal(['app.$createServer']);
  });

  it('finds a request that blocks the event loop for good', async () => {
    const dir = createApp({
      'app.js': `function spin() {
          require('node:fs').writeSync(2, 'spinning\\n');
          for (;;);
        }
        const server = require('node:http').createServer(() => spin());
        server.listen(0, '127.0.0.1', () => console.log('port ' + server.address().port));`,
    });
    const command = startDiagnose(dir, ['--json', '--', 'node', 'app.js']);
    get(await portOf(command), '/').catch(() => {});
    await command.waitFor(/spinning/);
    command.child.kill('SIGINT');
    expect(JSON.parse((await command.exited).stdout).findings[0]).to.include({ kind: 'hung', function: 'app.spin' });
  });

  it('ends the app after --for, and kills one that traps the signal at the next Ctrl-C', async () => {
    const dir = createApp({
      'app.js': `process.on('SIGTERM', () => console.log('trapped by ' + process.pid));
        setInterval(() => {}, 1000);`,
    });
    const command = startDiagnose(dir, ['--for', '1s', '--', 'node', 'app.js']);
    // On a loaded machine the app may not have got as far as its handler.
    const [, pid] = await command.waitFor(/trapped by (\d+)|No findings/);
    if (pid) command.child.kill('SIGINT');
    const { status, stdout, stderr } = await command.exited;
    expect([status, isRunning(Number(pid))], stderr).to.deep.equal([0, false]);
    expect(stdout).to.match(/^(trapped by \d+\n)?No findings/);
    expect(stderr).to.include('no request came');
  });

  it('says when a script has dropped the agent, and leaves no process behind when it is killed itself', async () => {
    const command = startDiagnose(createApp(SHOP), ['--', 'sh', '-c', 'NODE_OPTIONS= node src/app.js; true']);
    const pid = Number(await get(await portOf(command), '/'));
    await command.waitFor(new RegExp(`process ${pid} serves without the agent`));
    command.child.kill('SIGKILL');
    await until(() => !isRunning(pid));
    expect((await command.exited).signal).to.equal('SIGKILL');
  });

  it("records every kind of function beside the file's aspects, and gives the app's exit code", () => {
    const dir = createApp({
      'app.js': `${SCRIPT}\nthrow new Error('at start');`,
      'heddle.json': spyOn('within(Cart)'),
    });
    const { status, stdout, stderr, hits } = heddle(dir, ['diagnose', '--dir', 'out', '--', 'node', 'app.js']);
    expect([status, hits]).to.deep.equal([1, ['Cart.total']]);
    expect(stdout).to.match(/^1\nNo findings/);
    expect(stderr).to.include('Error: at start').and.include('has ended with exit code 1');
    expect(contentsOf(path.join(dir, 'out')).names).to.have.members([
      'Cart.new',
      'Cart.get$size',
      'Cart.total',
      'Cart.sum',
    ]);
  });

  it('takes an installed package for the app, but not its libraries, and sets an earlier run aside', () => {
    const dir = createApp({
      'node_modules/shop/bin/shop.js': `require('@shop/cart');\nrequire('library').help();`,
      'node_modules/@shop/cart/index.js': SCRIPT,
      'node_modules/library/index.js': 'exports.help = () => {};',
      'heddle.json': { aspects: [{ use: 'diagnose', enabled: false }] },
      'out/earlier.heddle': '',
      'out/notes.txt': '',
    });
    fs.symlinkSync('node_modules/shop/bin/shop.js', path.join(dir, 'shop'));
    const { stderr } = heddle(dir, ['diagnose', '--dir', 'out', '--', 'node', 'shop']);
    const { names, pids } = contentsOf(path.join(dir, 'out'));
    expect(names).to.include('shop.cart.Cart.total').and.have.length(4);
    expect(pids).to.have.length(1);
    const [, aside] = /moved to (.*)/.exec(stderr);
    expect(fs.readdirSync(path.join(dir, aside))).to.deep.equal(['earlier.heddle']);
    expect(fs.readdirSync(path.join(dir, 'out'))).to.include('notes.txt');
  });

  it('takes no tool that runs a project for the app', () => {
    for (const name of ['next', 'jest-worker', 'vitest', 'tsx', '@nestjs/cli', 'nodemon', 'pm2']) {
      expect(installedAppOf(`/srv/app/node_modules/${name}/bin/run.js`), name).to.deep.equal([]);
    }
    expect(installedAppOf('/usr/lib/node_modules/@acme/shop/bin/run.js')).to.deep.equal(['@acme/shop']);
  });
});

describe('the runs of heddle diagnose in heddle-traces', () => {
  const oldRun = (day) => `diagnose-200101${day}T000000Z-9999999`;
  let dir;

  before(() => {
    dir = createApp({ 'app.js': SCRIPT, 'heddle-traces/kept/report.html': '' });
    for (let day = 10; day < 22; day++) writeFiles(dir, { [`heddle-traces/${oldRun(day)}/report.html`]: '' });
    writeFiles(dir, { [`heddle-traces/${oldRun(10)}/notes.txt`]: '' });
    expect(heddle(dir, ['diagnose', '--', 'node', 'app.js']).status).to.equal(0);
  });

  it('are the newest ten, and whatever else was put there', () => {
    expect(runsOf(dir))
      .to.have.length(12)
      .and.include.members(['kept', oldRun(13)]);
    expect(fs.readdirSync(path.join(dir, 'heddle-traces', oldRun(10)))).to.deep.equal(['notes.txt']);
  });

  it('stand for the newest in the commands that read a recording', () => {
    const { stdout, stderr } = heddle(dir, ['top']);
    expect(stdout).to.include('Cart.total');
    expect(stderr).to.include(`the newest run, ${path.join('heddle-traces', runsOf(dir).at(-2))}`);
  });

  it('are read only if they are newer than what trace has recorded beside them', () => {
    const copy = createApp({});
    fs.cpSync(path.join(dir, 'heddle-traces'), path.join(copy, 'heddle-traces'), { recursive: true });
    const own = path.join(copy, 'heddle-traces/own.heddle');
    fs.copyFileSync(path.join(__dirname, '../recording/fixtures/version-1.heddle'), own);
    for (const [year, method] of [
      ['2001', 'Cart.total'],
      ['2101', 'Cart.fill'],
    ]) {
      fs.utimesSync(own, new Date(year), new Date(year));
      expect(heddle(copy, ['top']).stdout).to.include(method);
    }
  });

  it('give their findings again, also from a folder that is named with digits', () => {
    const run = path.join(dir, 'heddle-traces', runsOf(dir).at(-2));
    fs.cpSync(run, path.join(dir, '20260314'), { recursive: true });
    const { stdout } = heddle(dir, ['diagnose', '20260314', '--json']);
    expect(JSON.parse(stdout)).to.deep.equal(JSON.parse(fs.readFileSync(path.join(run, 'findings.json'), 'utf8')));
  });
});

describeOnLinux('a wrong use of heddle diagnose', () => {
  const dir = createApp({ 'app.js': SCRIPT, [`${process.pid}/notes.txt`]: '' });
  for (const [args, status, message] of [
    [[], 2, /needs a command, the id of a process, or a recording/],
    [['node', 'app.js'], 2, /heddle diagnose -- node app\.js/],
    [['app.js'], 2, /is a script, not a recording/],
    [['missing'], 1, /there is no missing/],
    [['missing', '--for', '1s'], 2, /--for is for a running app/],
    [['9999999'], 1, /there is no process 9999999/],
    [[`${process.pid}`], 2, /both a process and a path/],
    [['--budget', '5', '--', 'node'], 2, /--budget needs a share/],
    [['--dir', 'app.js/out', '--', 'node'], 1, /cannot record into app\.js\/out/],
    [['--', 'no-such-command'], 1, /no such command/],
  ]) {
    it(`is refused, and leaves no folder: ${args.join(' ').replace(process.pid, 'PID')}`, () => {
      const result = heddle(dir, ['diagnose', ...args]);
      expect(result).to.include({ status, stdout: '' });
      expect(result.stderr).to.match(message);
      expect(fs.readdirSync(dir)).not.to.include('heddle-traces');
    });
  }
});

describeOnLinux('a signal to the whole process group of heddle run', () => {
  it('reaches the app once, as does one to the command alone', async () => {
    const dir = createApp({
      'heddle.json': {},
      'app.js': `let count = 0;
        process.on('SIGTERM', () => console.log(++count));
        process.on('SIGHUP', () => process.exit(count));
        setInterval(() => {}, 1000);
        console.log('up');`,
    });
    const child = spawn(process.execPath, [CLI, 'run', '--', 'node', 'app.js'], { cwd: dir, detached: true });
    await once(child.stdout, 'data');
    process.kill(-child.pid, 'SIGTERM');
    await once(child.stdout, 'data');
    child.kill('SIGHUP');
    expect(await once(child, 'exit')).to.deep.equal([1, null]);
  });
});
