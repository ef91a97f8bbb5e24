const { expect } = require('chai');
const { AGENT, createApp, run, spyOn, start, writeFiles } = require('../support/app.js');

const INHERITED = { agent: false, env: { NODE_OPTIONS: `--require "${AGENT}"` } };
const CART = `module.exports = class Cart {
  add(item) {}
};`;
const LISTEN = `require('node:http').createServer().listen(0, '127.0.0.1');`;
const SERVER = `new (require('./src/cart.js'))().add('pear');
  ${LISTEN}`;
const TYPO = 'execution(* Cart.ad(..))';

const entries = (...pointcuts) => pointcuts.map((pointcut) => ({ use: './spy.cjs', pointcut }));

/** Runs the app until it has printed this, and then ends it as Ctrl-C would. */
async function interrupted(files, pattern, options) {
  const app = start(createApp({ 'src/cart.js': CART, 'app.js': SERVER, ...files }), options);
  const giveUp = setTimeout(() => app.child.kill(), 20_000);
  await app.waitFor(pattern).finally(() => clearTimeout(giveUp));
  app.child.kill('SIGINT');
  return app.exited;
}

describe('an app that ends by a signal', () => {
  it('is told of a mistyped pointcut once it listens, and still dies of the signal', async () => {
    const { signal, stderr, messages } = await interrupted({ 'heddle.json': spyOn(TYPO) }, /explain --why/);
    expect([signal, messages.length]).to.deep.equal(['SIGINT', 1]);
    expect(stderr).to.match(/Cart.ad\(..\)\) matched nothing\n.*nearest names: Cart.add/);
  });

  it('is told once it has gone quiet, if it is no server', async () => {
    const files = { 'heddle.json': spyOn(TYPO), 'app.js': 'setInterval(() => {}, 1000);' };
    expect((await interrupted(files, /matched nothing/)).messages).to.have.length(1);
  });

  it('is not told of a module that loads later, nor of a test that no call has passed yet', async () => {
    const files = {
      'heddle.json': { aspects: entries('within(Refunds)', 'within(Cart) && args(Number)', TYPO) },
      'src/refunds.js': 'module.exports = class Refunds { pay() {} };',
    };
    const { messages } = await interrupted(files, /Cart.ad\(/);
    expect(messages).to.have.length(1);
  });

  it('is not told of "include" where that names only what loads later', async () => {
    const files = {
      'heddle.json': { include: ['plugins'], aspects: entries('within(Refunds)', TYPO) },
      'plugins/refunds.js': 'module.exports = class Refunds { pay() {} };',
    };
    expect((await interrupted(files, /Cart.ad\(/)).messages).to.have.length(1);
  });

  for (const [scope, cause] of [
    [{ include: ['src'] }, /"include" and "exclude" keep out/],
    [{ root: 'src' }, /check "root"/],
  ]) {
    it(`is told where it runs a build and ${Object.keys(scope)} names the sources`, async () => {
      const files = {
        'heddle.json': spyOn('within(Cart)', scope),
        'dist/cart.js': CART,
        'dist/main.js': SERVER.replace('./src/', './'),
      };
      const { messages } = await interrupted(files, cause, { ...INHERITED, args: ['dist/main.js'] });
      expect(messages).to.have.length(1);
    });
  }

  it('is told what cannot be woven in a file that never runs to its end', async () => {
    const app = `Math.get = function () {};
      await new Promise(() => setInterval(() => {}, 1000));`;
    const files = { 'heddle.json': spyOn('execution(* get(..))'), 'app.mjs': app };
    const { messages } = await interrupted(files, /cannot weave Math.get/, { args: ['app.mjs'] });
    expect(messages).to.have.length(1);
  });

  it('is told of an entry that a save has added', async () => {
    const dir = createApp({
      'src/cart.js': CART,
      'app.js': SERVER,
      'heddle.json': { watch: true, aspects: entries(TYPO) },
    });
    const app = start(dir);
    const giveUp = setTimeout(() => app.child.kill(), 20_000);
    await app.waitFor(/matched nothing/);
    writeFiles(dir, { 'heddle.json': { watch: true, aspects: entries(TYPO, 'within(Kart)') } });
    await app.waitFor(/Kart\) matched nothing/);
    clearTimeout(giveUp);
    app.child.kill();
    expect((await app.exited).stderr.match(/matched nothing/g)).to.have.length(2);
  });
});

describe('a server that ends by itself', () => {
  it('is not told again at exit, but is told then of what never loaded', async () => {
    const app = start(
      createApp({
        'heddle.json': { aspects: entries(TYPO, 'within(Cart)') },
        'src/cart.js': CART,
        'app.js': `const server = ${LISTEN}
          process.stdin.resume().on('end', () => server.close());`,
      }),
    );
    const giveUp = setTimeout(() => app.child.kill(), 20_000);
    await app.waitFor(/matched nothing/);
    clearTimeout(giveUp);
    app.child.stdin.end();
    const { status, messages } = await app.exited;
    expect(status).to.equal(0);
    expect(messages.map((line) => line.split(': ')[2])).to.deep.equal([
      `${TYPO} matched nothing`,
      'within(Cart) matched nothing',
    ]);
  });
});

describe('a process that inherits the agent and loads no included file', () => {
  const ALL = 'execution(* *(..))';
  const FILES = {
    'src/cart.js': CART,
    'tools/count.js': `function count() {}
      count();`,
  };
  const CHILD = `const { execSync, spawnSync } = require('node:child_process');
    new (require(process.cwd() + '/src/cart.js'))().add();`;
  const THROUGH_SHELL = `${CHILD} execSync(JSON.stringify(process.execPath) + ' tools/count.js; :', { stdio: 'inherit' });`;
  const messagesOf = (pointcut, files, options) =>
    run(createApp({ ...FILES, ...files, 'heddle.json': spyOn(pointcut, { include: ['src'] }) }), options).messages;

  it('says nothing as a child of the app', () => {
    expect(messagesOf(ALL, { 'app.js': THROUGH_SHELL }, INHERITED)).to.deep.equal([]);
  });

  it('says nothing as a child that is given the flags of the app', () => {
    const app = `${CHILD} spawnSync(process.execPath, [...process.execArgv, 'tools/count.js'], { stdio: 'inherit' });`;
    expect(messagesOf(ALL, { 'app.js': app })).to.deep.equal([]);
  });

  it('leaves a mistyped pointcut to the app', () => {
    const options = { ...INHERITED, args: ['src/main.js'] };
    expect(messagesOf('within(Kart)', { 'src/main.js': THROUGH_SHELL }, options)).to.have.length(1);
  });

  it('says nothing as a script that runs before the app', () => {
    expect(messagesOf('within(Cart)', {}, { ...INHERITED, args: ['tools/count.js'] })).to.deep.equal([]);
  });

  it('is told where it is the app, also behind a script that only starts it', () => {
    const files = {
      'dist/main.js': CART,
      'app.js': `require('node:child_process').spawnSync(process.execPath, ['dist/main.js'], { stdio: 'inherit' });`,
    };
    expect(messagesOf('within(Cart)', files, INHERITED)).to.have.length(1);
  });
});

describe('an app that exits while its file loads, before any call', () => {
  for (const [file, code] of [
    ['app.js', 'exports.run = function () {};'],
    ['app.mjs', 'export function run() {}'],
  ]) {
    it(`is not told that an entry for ${file} matched nothing`, () => {
      const aspects = [
        { use: 'stats', pointcut: 'execution(* run(..))' },
        { use: 'stats', pointcut: TYPO },
      ];
      const dir = createApp({ [file]: `${code}\nprocess.exit(3);`, 'heddle.json': { aspects } });
      const idle = run(dir, { args: [file] }).messages.filter((line) => line.includes('matched nothing'));
      expect(idle).to.have.length(1);
      expect(idle[0]).to.include(TYPO);
    });
  }
});
