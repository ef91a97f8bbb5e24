const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { AGENT, createApp, NODE_MAJOR, run, runUnchanged, spyOn } = require('../support/app.js');

const ALL = 'execution(* *(..))';
const APP = { 'app.js': `class Cart { add() {} } new Cart().add(); console.log('ran');` };

describe('finding the configuration', () => {
  it('looks at and above the working directory, and then the entry script', () => {
    const dir = createApp({ ...APP, 'heddle.json': spyOn(ALL), 'deep/down/.keep': '' });
    expect(run(path.join(dir, 'deep/down'), { args: ['../../app.js'] }).hits).to.deep.equal(['Cart.add']);
    expect(run(createApp({}), { args: [path.join(dir, 'app.js')] }).hits).to.deep.equal(['Cart.add']);
  });

  it('looks beside the real file of a linked script, also from a working directory that is gone', () => {
    const main = `const fs = require('fs'); fs.symlinkSync('tool/app.js', 'link'); fs.mkdirSync('gone');
      process.chdir('gone'); fs.rmdirSync('../gone'); require('child_process').fork(__dirname + '/link');`;
    const dir = createApp({
      'main.js': main,
      'tool/app.js': APP['app.js'],
      'tool/heddle.json': { aspects: [{ use: '../spy.cjs', pointcut: ALL }] },
    });
    expect(run(dir, { args: ['main.js'] }).hits).to.deep.equal(['Cart.add']);
  });

  it('takes HEDDLE_CONFIG, also for a child in another folder', () => {
    const dir = createApp({
      ...APP,
      'main.js': `require('child_process').fork(__dirname + '/app.js', { cwd: '/' });`,
      'other.json': spyOn(ALL),
    });
    expect(run(dir, { args: ['main.js'], env: { HEDDLE_CONFIG: 'other.json' } }).hits).to.deep.equal(['Cart.add']);
  });

  it('says once that there is none, and lets the app run', () => {
    const dir = createApp({
      ...APP,
      'main.js': `new (require('worker_threads').Worker)('./app.js').on('exit', () => require('child_process').fork('app.js'));`,
    });
    const { stderr } = runUnchanged(dir, { args: ['main.js'] });
    expect(stderr).to.match(/^heddle: no heddle.json .* runs unwoven.*\n$/);
  });

  it("passes over another user's file in a folder that anyone can write to", function () {
    if (process.getuid?.() !== 0) this.skip();
    const dir = createApp({ ...APP, 'heddle.json': spyOn(ALL) });
    fs.chownSync(path.join(dir, 'heddle.json'), 12345, 12345);
    expect(run(dir).hits).to.deep.equal(['Cart.add']);
    fs.chmodSync(dir, 0o1777);
    const { hits, messages, stdout } = run(dir);
    expect([hits, stdout]).to.deep.equal([[], 'ran\n']);
    expect(messages[0]).to.include('passed over');
  });

  it('reads a file as people save it', () => {
    const text = `\uFEFF{ // note\r\n "include": [".\\\\src\\\\cafe\u0301\\\\**",],\r\n "aspects": [{ "use": ".\\\\aspe\u0301cts\\\\spy.cjs", "pointcut": "within(cafe\u0301.Cre\u0300me)", }], }`;
    const dir = createApp({
      'app.js': `new (require('./src/caf\u00e9/x.js'))().pour();`,
      'src/caf\u00e9/x.js': 'module.exports = class Cr\u00e8me { pour() {} };',
      'asp\u00e9cts/spy.cjs': `module.exports = require('../spy.cjs');`,
      'heddle.json': Buffer.from(text, 'utf16le'),
    });
    expect(run(dir).hits).to.deep.equal(['caf\u00e9.Cr\u00e8me.pour']);
  });
});

describe('starting the agent', () => {
  const ways = {
    '--import': { agent: ['--import', AGENT] },
    NODE_OPTIONS: { agent: false, env: { NODE_OPTIONS: `--require ${AGENT}` } },
    'two preloads at once': { env: { NODE_OPTIONS: `--import ${AGENT}` } },
  };
  for (const [name, options] of Object.entries(ways)) {
    it(`works through ${name}`, () => {
      const dir = createApp({
        ...APP,
        'app.mjs': `import './app.js'; function f() {} f();`,
        'heddle.json': spyOn(ALL),
      });
      expect(run(dir, options).stderr).to.equal('> Cart.add\n');
      expect(run(dir, { ...options, args: ['app.mjs'] }).stderr).to.equal('> Cart.add\n> app.f\n');
    });
  }

  const WORKERS = {
    'its own execArgv': [`new Worker('./app.js', { execArgv: [] })`, {}, 1],
    'its own execArgv, from an ES module': [`import('./pool.mjs')`, {}, 1],
    'its own execArgv under NODE_OPTIONS': [
      `new Worker('./app.js', { execArgv: [] })`,
      { agent: false, env: { NODE_OPTIONS: `--require "${AGENT}"` } },
      0,
    ],
    'the inherited execArgv': [`new Worker('./app.js')`, {}, 0],
    'the inherited --import': [`new Worker('./app.js')`, { agent: ['--import', AGENT] }, 0],
    'its own execArgv and no stack traces': [
      `Error.stackTraceLimit = 0; new Worker('./app.js', { execArgv: [] })`,
      {},
      1,
    ],
    'its own execArgv under --import': [`new Worker('./app.js', { execArgv: [] })`, { agent: ['--import', AGENT] }, 1],
    'the inherited --import and an early end': [
      `new Worker('./app.js').on('online', function () { this.terminate(); })`,
      { agent: ['--import', AGENT] },
      0,
    ],
    "a library's execArgv": [`require('tool')`, {}, 0],
  };
  for (const [name, [statement, options, count]] of Object.entries(WORKERS)) {
    it(`says ${count ? 'once' : 'nothing of it'} that a worker runs unwoven, with ${name}`, () => {
      const dir = createApp({
        'heddle.json': spyOn('execution(* work(..))'),
        'app.js': 'function work() {} work();',
        'pool.mjs': `import { Worker } from 'node:worker_threads'; new Worker('./app.js', { execArgv: [] });`,
        'node_modules/tool/index.js': `new (require('node:worker_threads').Worker)('', { eval: true, execArgv: [] });`,
        'main.js': `const { Worker } = require('node:worker_threads'); require('./app.js');
          const own = (Error.prepareStackTrace = () => console.log('prepared'));
          ${statement}; ${statement}; console.log(Error.prepareStackTrace === own);`,
      });
      const { stdout, messages } = run(dir, { args: ['main.js'], ...options });
      expect(stdout).to.equal('true\n');
      expect(messages).to.have.length(count);
      for (const line of messages) expect(line).to.match(/a worker that (main.js|pool.mjs) starts runs unwoven/);
    });
  }

  it('looks at workers and forks out of sight of advice on node:path', () => {
    const dir = createApp({
      'app.js': `new (require('node:worker_threads').Worker)(require('node:url').pathToFileURL(__dirname + '/job.js'), { execArgv: [] });
        require('node:child_process').fork('job.js', { execArgv: [] }); console.log('ran');`,
      'job.js': '',
      'spy.cjs': `exports.before = ({ args }) => args.length > 1 && /(app|job)\\.js$/.test(args[1]) && process._rawDebug('> ' + args);`,
      'heddle.json': spyOn('within(node..*)', { dependencies: ['node:path'] }),
    });
    const { hits, messages } = runUnchanged(dir);
    expect([hits, messages.filter((line) => line.includes('runs unwoven')).length]).to.deep.equal([[], 2]);
  });

  it("says that a fork of the app's code with its own execArgv runs unwoven, unless NODE_OPTIONS has the agent", () => {
    const dir = createApp({
      ...APP,
      'main.js': `for (const file of ['app.js', require.resolve('tool')]) require('child_process').fork(file, { execArgv: [] });`,
      'node_modules/tool/index.js': '',
      'heddle.json': spyOn(ALL),
    });
    expect(run(dir, { args: ['main.js'] }).messages).to.deep.equal([
      'heddle: the fork of app.js runs unwoven, since its own execArgv leaves out the agent',
    ]);
    expect(run(dir, { args: ['main.js'], ...ways.NODE_OPTIONS }).stderr).to.equal('> Cart.add\n');
  });

  it('names the flag that the parser needs under the permission model', () => {
    const args = [NODE_MAJOR > 20 ? '--permission' : '--experimental-permission', '--allow-fs-read=*', 'app.js'];
    const dir = createApp({ ...APP, 'heddle.json': spyOn(ALL) });
    expect(runUnchanged(dir, { args }).stderr).to.include('Node was not given --allow-addons');
    expect(run(dir, { args: ['--allow-addons', ...args] }).hits).to.deep.equal(['Cart.add']);
  });

  it('runs ES modules under the permission model, and on Node 20 names the flag that their hooks need', () => {
    const flags = [
      NODE_MAJOR > 20 ? '--permission' : '--experimental-permission',
      '--allow-fs-read=*',
      '--allow-addons',
    ];
    const dir = createApp({ 'app.mjs': `function f() {} f(); console.log('ran');`, 'heddle.json': spyOn(ALL) });
    const { stderr } = runUnchanged(dir, { args: [...flags, 'app.mjs'] });
    expect(stderr).to.include(NODE_MAJOR > 20 ? '> app.f' : 'was not given --allow-worker');
    expect(run(dir, { args: [...flags, '--allow-worker', 'app.mjs'] }).hits).to.deep.equal(['app.f']);
  });

  it('prints each woven method under HEDDLE_DEBUG', () => {
    const { messages } = run(createApp({ ...APP, 'heddle.json': spyOn(ALL) }), { env: { HEDDLE_DEBUG: '1' } });
    expect(messages).to.deep.equal(['heddle: weaving Cart.add (app.js)']);
  });

  it('loads no parser, glob library or built-in that the run does not need', () => {
    const dir = createApp({
      'app.js': `console.log(Object.keys(require.cache).join('\\n'))`,
      'heddle.json': spyOn('within(Nothing)'),
    });
    expect(run(dir).stdout)
      .to.include('app.js')
      .and.not.to.match(/node_modules|aspects[\\/]log|recording|declarations/);
  });
});

describe('a fault', () => {
  const faults = [
    ['a misspelt built-in', 'logg', '', /unknown aspect "logg"[^]*did you mean "log"/],
    ['a missing module', './aspekt.js', '', /cannot find the aspect module[^]*did you mean ".\/aspect.js"/],
    ['a module that throws', './aspect.js', '\nthrow new Error("no key")', /failed to load: no key\n.*aspect.js:2/],
    ['a syntax error', './aspect.js', 'exports.before = (', /failed to load: Unexpected end/],
    ['no advice', './aspect.js', 'exports.befor = () => {}', /has no advice[^]*did you mean "before"/],
    ['advice that is no function', './aspect.js', 'exports.before = 5', /"before" .* is not a function/],
    ['a factory that throws', './aspect.js', 'module.exports = () => { throw new Error("bad option") }', /bad option/],
    ['an async factory', './aspect.js', 'module.exports = async () => ({ before() {} })', /returns a promise/],
    [
      'a start that throws',
      './aspect.js',
      'module.exports = { before() {}, start() { throw "down" } }',
      /failed to start: down/,
    ],
    ['a getter that throws', './aspect.js', 'module.exports = { get before() { throw "odd" } }', /failed to load: odd/],
    ['a default that is the module', './aspect.js', 'exports.default = exports', /has no advice/],
    [
      'advice in two places',
      './aspect.mjs',
      'export function before() {} export default { after() {} }',
      /both by name and by default/,
    ],
    ['top-level await', './aspect.mjs', 'await 1; export function before() {}', /top-level await/],
  ];
  for (const [name, use, code, expected] of faults) {
    it(`of ${name} stops the process before the app`, () => {
      const dir = createApp({
        ...APP,
        'aspect.js': code,
        'aspect.mjs': code,
        'heddle.json': { aspects: [{ use, pointcut: ALL }] },
      });
      const { status, stdout, stderr } = run(dir);
      expect([status, stdout], stderr).to.deep.equal([2, '']);
      expect(stderr)
        .to.match(/^heddle: heddle.json:4:14: /)
        .and.match(expected)
        .and.not.match(/\n\s+at /);
    });
  }

  it('leaves the app wholly unwoven under HEDDLE_ON_ERROR=warn', () => {
    const aspects = [...spyOn(ALL).aspects, { use: './aspect.js', pointcut: ALL }];
    const dir = createApp({ ...APP, 'aspect.js': 'throw 1', 'heddle.json': { aspects } });
    const { hits, stderr } = runUnchanged(dir, { env: { HEDDLE_ON_ERROR: 'warn' } });
    expect(hits).to.deep.equal([]);
    expect(stderr).to.include('the app runs unwoven');
  });
});

describe('an entry that matched nothing', () => {
  const report = (files, pointcut, rest, options) =>
    runUnchanged(createApp({ ...APP, ...files, 'heddle.json': spyOn(pointcut, rest) }), options).stderr;

  it('is reported with the nearest real names', () => {
    expect(report({}, 'execution(* Cart.ad(..))')).to.match(
      /heddle.json:5:\d+: .* matched nothing\n.*nearest names: Cart.add/,
    );
  });

  it('is reported where no call had fitting values', () => {
    expect(report({}, 'args(String)')).to.include('never with values that fit');
  });

  it('names the rule that kept every file out', () => {
    expect(report({}, ALL, { include: ['src/**'] })).to.include('"include" and "exclude" keep out');
  });

  it('names a listed package that was never loaded', () => {
    const files = {
      'node_modules/redis/index.js': 'exports.get = () => 1;',
      'app.js': `console.log(require('redis').get());`,
    };
    expect(report(files, 'within(redis..*)', { dependencies: ['reddis'] })).to.include(
      '"reddis" of "dependencies" was never loaded: did you mean "redis"?',
    );
  });

  it('names root, and not the globs, where only the aspect lies under it', () => {
    const files = { 'other/spy.cjs': 'exports.before = () => {};' };
    const rest = { root: 'other', aspects: [{ use: './other/spy.cjs', pointcut: ALL }] };
    expect(report(files, ALL, rest)).to.include('check "root"');
  });

  it('is not reported where the entry script is missing', () => {
    expect(run(createApp({ 'heddle.json': spyOn(ALL) })).messages).to.deep.equal([]);
  });

  it('names a bundle as the cause', () => {
    const bundle = `// src/shop/a.js\nvar A = class { f() {} };\n// src/main.js\nconsole.log(new A().f());`;
    expect(report({ 'app.js': bundle }, 'within(shop..*)')).to.include('app.js is a bundle');
  });

  it('is not reported where a worker or a fork has matched it', () => {
    for (const main of [
      `new (require('worker_threads').Worker)('./app.js')`,
      `require('child_process').fork('app.js')`,
    ]) {
      expect(report({ 'main.js': main }, 'within(Cart)', {}, { args: ['main.js'] })).to.equal('> Cart.add\n');
    }
  });

  it('is not reported by inline code that loads no file', () => {
    expect(report({}, ALL, {}, { args: ['-p', '1'] })).to.equal('');
    expect(report({}, 'within(Kart)', {}, { args: ['-e', 'require("./app.js")'] })).to.include('matched nothing');
  });

  it('is reported once by an app with workers and forks', () => {
    const main = `new (require('worker_threads').Worker)('./app.js').on('exit', () => require('child_process').fork('app.js'));`;
    expect(
      report({ 'main.js': main }, 'within(Kart)', {}, { args: ['main.js'] }).match(/matched nothing/g),
    ).to.have.length(1);
  });
});
