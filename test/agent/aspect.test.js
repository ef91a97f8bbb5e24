const { expect } = require('chai');
const { advise, linesOf } = require('../support/advised.js');
const { compile, createApp, run, start } = require('../support/app.js');

const ALL = 'execution(* *(..))';
const APP = `function f() {} f(); f();`;
const COUNT = `before() { console.log(this.options.name, (this.count = (this.count ?? 0) + 1)); }`;

describe('an aspect module', () => {
  const shapes = {
    'a.js': `module.exports = { ${COUNT} };`,
    'b.js': `module.exports = (options) => ({ options, ${COUNT} });`,
    'c.js': `module.exports = class { constructor(options) { this.options = options; } ${COUNT} };`,
    'd.js': `exports.__esModule = true; exports.default = { ${COUNT} };`,
    'e.mjs': `export function ${COUNT}`,
    'f.mjs': `export default (options) => ({ options, ${COUNT} });`,
    'g.mjs': `export class Counter { constructor(options) { this.options = options; } ${COUNT} }`,
    'h.ts': `export default class { count?: number; constructor(readonly options: { name: string }) {} ${COUNT} }`,
    'node_modules/esm-only/main.js': `export default { ${COUNT} };`,
  };

  it('may have any shape, and gives each entry an instance of its own', () => {
    const uses = Object.keys(shapes).map((file) => (file.includes('/') ? 'esm-only' : `./${file}`));
    const aspects = uses.flatMap((use) => [1, 2].map((n) => ({ use, pointcut: ALL, options: { name: use + n } })));
    const manifest = { type: 'module', exports: { '.': { import: './main.js' } } };
    const dir = createApp(
      { ...shapes, 'node_modules/esm-only/package.json': manifest, 'app.js': APP, 'heddle.json': { aspects } },
      ['tsx'],
    );
    const { stdout, messages } = run(dir);
    expect(messages).to.deep.equal([]);
    expect(stdout.trim().split('\n')).to.deep.equal(
      [1, 2].flatMap((n) => aspects.map(({ options }) => `${options.name} ${n}`)),
    );
  });

  for (const extension of ['cjs', 'mjs']) {
    it(`is not woven, but what it imports of the app is (${extension})`, () => {
      const isEsm = extension === 'mjs';
      const dir = createApp({
        [`db.${extension}`]: `class Db { query() {} } const db = new Db(); ${isEsm ? 'export const query' : 'exports.query'} = db.query.bind(db);`,
        [`aspect.${extension}`]: isEsm
          ? `import './db.mjs'; function helper(jp) { console.log(jp.signature.name); } export const before = (jp) => helper(jp);`
          : `require('./db.cjs'); function helper(jp) { console.log(jp.signature.name); } exports.before = (jp) => helper(jp);`,
        'app.mjs': `import { query } from './db.${extension}'; query();`,
        'heddle.json': { aspects: [{ use: `./aspect.${extension}`, pointcut: ALL }] },
      });
      expect(run(dir, { args: ['app.mjs'] })).to.include({ stdout: 'query\n', stderr: '' });
    });
  }

  it('is told of misspelt advice and of a filter that it has no advice for, but not of its own functions', () => {
    const aspect = `module.exports = { before() {}, afterThrow() {}, Around() {}, round() {}, alter() {}, afterAll() {} };`;
    const { status, messages } = advise(APP, [aspect, { returning: 'String' }]);
    expect(status).to.equal(0);
    expect(messages.map((line) => /json:\d+:\d+: "(\w+)"/.exec(line)[1])).to.deep.equal([
      'afterThrow',
      'Around',
      'returning',
    ]);
  });

  it('gets whatever is thrown under "throwing": "Exception" or "Throwable"', () => {
    const app = `class Declined extends Error {}
      function fail(thrown) {
        throw thrown;
      }
      for (const thrown of [new TypeError('type'), new Declined('card'), 'text', null]) {
        try {
          fail(thrown);
        } catch {}
      }`;
    const caughtBy = (throwing) =>
      linesOf(app, [`exports.afterThrowing = (_, error) => console.log(error?.message ?? error);`, { throwing }]);
    expect(caughtBy('Exception')).to.deep.equal(['type', 'card', 'text', 'null']);
    expect(caughtBy('java.lang.Throwable+ && !Declined')).to.deep.equal(['type', 'text', 'null']);
    expect(caughtBy('Error')).to.deep.equal(['type', 'card']);
  });

  it('gets calls with an error under args(Exception)', () => {
    const app = `function report() {}
      report(new RangeError('range'));
      report('text');`;
    const aspect = `exports.before = ({ args }) => console.log(String(args[0]));`;
    expect(linesOf(app, [aspect, { pointcut: 'args(Exception)' }])).to.deep.equal(['RangeError: range']);
  });

  it('is refused a value in place of a type, with the test to write instead', () => {
    const { status, stderr } = advise(APP, [`exports.before = () => {};`, { pointcut: 'args(7)' }]);
    expect(status).to.equal(2);
    expect(stderr).to.include('7 is a value').and.include('if (joinPoint.args[0] === 7)');
  });

  it('of a disabled entry runs nothing', () => {
    const aspect = `module.exports = () => { console.log('made'); return { before() { console.log('before'); } }; };`;
    expect(linesOf(APP, [aspect, { enabled: false }])).to.deep.equal([]);
  });
});

describe('an @Aspect class', () => {
  const ASPECT = `import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, Order, Pointcut } from 'heddle';
    import { Cart } from './cart.js';
    @Aspect @Order(-1)
    export default class Audit {
      constructor(private options: { name: string }) { void Cart; }
      @Pointcut('shop() && execution(* add(..)) && args(item)') adding(item: string) {}
      @After('adding(*)') done() { console.log('after'); }
      @AfterReturning({ pointcut: 'adding(*)', returning: 'count' }) gave(jp: any, count: number) { console.log('gave', count); }
      @AfterThrowing({ pointcut: 'shop()', throwing: 'RangeError' }) failed() { console.log('range'); }
      @Before({ pointcut: 'adding(what)', argNames: 'what' }) check(jp: any) { console.log(this.options.name, jp.bound.what); }
      @Around('adding(*)') time(jp: any) { console.log('around'); return jp.proceed(); }
    }`;
  const files = (aspect) => ({
    'src/aspect.ts': aspect,
    'src/cart.ts': `export class Cart { add(item: string) { return 1; } drop() { throw new RangeError(); } }`,
    'src/app.ts': `import { Cart } from './cart.js'; new Cart().add('tea'); try { new Cart().drop(); } catch {}`,
    'plain.js': `exports.before = () => console.log('plain');`,
    'heddle.json': {
      pointcuts: { shop: 'within(Cart)' },
      aspects: [
        { use: './plain.js', pointcut: 'execution(* add(..))' },
        { use: './dist/aspect.js', options: { name: 'audit' } },
      ],
    },
  });

  for (const experimentalDecorators of [true, false]) {
    it(`carries its own pointcuts, with ${experimentalDecorators ? 'legacy' : 'standard'} decorators`, () => {
      const dir = createApp(files(ASPECT), ['heddle']);
      compile(dir, { experimentalDecorators });
      const { stdout, stderr } = run(dir, { args: ['dist/app.js'] });
      expect([stdout.trim().split('\n').join(), stderr]).to.deep.equal([
        'around,audit tea,plain,gave 1,after,range',
        '',
      ]);
    });
  }

  it('has a mistake in a pointcut shown in its own file', () => {
    const dir = createApp(files(ASPECT.replace("@After('adding(*)')", "@After('ading()')")), ['heddle']);
    compile(dir);
    const { status, stderr } = run(dir, { args: ['dist/app.js'] });
    expect(status).to.equal(2);
    expect(stderr).to.match(/^heddle: dist.aspect.js:\d+:\d+: no pointcut is named "ading"[^]*did you mean "adding"/);
  });
});

describe('start and stop', () => {
  const HOOKS = `module.exports = { before() {}, start() { console.log('start'); return new Promise(() => {}); },
    async stop() { console.log('stop'); await new Promise((done) => setTimeout(done, 20)); console.log('stopped'); } };`;

  it('run before the app and when it ends by itself, which waits for stop', () => {
    const { lines, status } = advise(`${APP} console.log('app'); process.exitCode = 3;`, HOOKS);
    expect([lines.join(), status]).to.deep.equal(['start,app,stop,stopped', 3]);
  });

  it('run only the synchronous part of stop after an exit or a crash', () => {
    expect(advise(`${APP} process.exit(4);`, HOOKS)).to.deep.include({ lines: ['start', 'stop'], status: 4 });
    expect(advise(`${APP} throw 1;`, HOOKS)).to.deep.include({ lines: ['start', 'stop'], status: 1 });
  });

  it('give up on a stop that never ends', () => {
    const aspect = `module.exports = { before() {}, stop: () => new Promise(() => setInterval(() => {}, 100)) };`;
    expect(advise(`${APP} process.exitCode = 5;`, aspect).status).to.equal(5);
  });

  it('keep the exit code of an unsettled top-level await when they give up', () => {
    const dir = createApp({
      'app.mjs': `${APP} await new Promise(() => {});`,
      'aspect.js': `exports.before = () => {}; exports.stop = () => new Promise(() => {});`,
      'heddle.json': { aspects: [{ use: './aspect.js', pointcut: ALL }] },
    });
    expect(run(dir, { args: ['app.mjs'] }).status).to.equal(13);
  });

  it("wait for what the app's own beforeExit starts", () => {
    const app = `${APP} process.once('beforeExit', async () => { await null; setTimeout(() => console.log('more'), 20); });`;
    expect(linesOf(app, HOOKS).join()).to.equal('start,more,stop,stopped');
  });

  it('cause no second beforeExit when stop is synchronous, and no other exit code when it throws', () => {
    const { lines, status, messages } = advise(
      `${APP} process.on('beforeExit', () => console.log('idle'));`,
      `module.exports = { before() {}, stop() { throw new Error('oh'); } };`,
    );
    expect([lines, status, messages.length]).to.deep.equal([['idle'], 0, 1]);
  });

  for (const [handler, ending] of [
    ['', { status: null, signal: 'SIGTERM' }],
    [`process.on('SIGTERM', () => process.exit(7));`, { status: 7, signal: null }],
  ]) {
    it(`leave SIGTERM to end the app ${handler ? 'through its handler' : 'at once'}`, async () => {
      const aspects = ['./hooks.js', 'log', 'stats', 'trace'].map((use) => ({ use, pointcut: ALL }));
      const dir = createApp({
        'app.js': `${APP} ${handler} setInterval(f, 1000); console.log('up');`,
        'hooks.js': HOOKS,
        'heddle.json': { watch: true, aspects },
      });
      const app = start(dir);
      await app.waitFor(/up/);
      app.child.kill('SIGTERM');
      expect(await app.exited).to.include(ending);
    });
  }
});
