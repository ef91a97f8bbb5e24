const { expect } = require('chai');
const { createApp, run, start, writeFiles } = require('../../support/app.js');
const { startLive } = require('../../support/live.js');

/** Prints the `id` of each injected object, or why there is none. */
const SHOW = `exports.before = function ({ args }) {
  try {
    console.log(args[0], this[args[0]].id);
  } catch (error) {
    console.log(error.message);
  }
};`;

function configurationOf(inject, use = './show.cjs') {
  return { aspects: [{ use, pointcut: 'execution(* ask(..))', inject }] };
}

function runWith(inject, files, options) {
  const result = run(
    createApp({ 'show.cjs': SHOW, 'heddle.json': configurationOf(inject), ...files }, ['tsx']),
    options,
  );
  return { ...result, lines: result.stdout.trim().split('\n') };
}

describe('inject', () => {
  it('gives the newest instance of a class or a subclass, loads nothing early, and keeps no older one', () => {
    const { lines, stderr } = runWith(
      { store: 'Store' },
      {
        'store.js': `console.log('the store loads');
          exports.Store = class Store {};`,
        'app.js': `function ask() {}
          ask('store');
          const { Store } = require('./store.js');
          ask('store');
          const first = new WeakRef(Object.assign(new Store(), { id: 1 }));
          ask('store');
          class FastStore extends Store {
            id = 2;
          }
          Reflect.construct(FastStore, []);
          ask('store');
          setImmediate(() => {
            gc();
            console.log('first', first.deref());
            ask('store');
          });`,
      },
      { args: ['--expose-gc', 'app.js'] },
    );
    expect(stderr).to.equal('');
    expect(lines[0]).to.include('cannot inject "store" into the aspect "./show.cjs": the app has not loaded a class');
    expect(lines[1]).to.equal('the store loads');
    expect(lines[2]).to.include('the app has not made an instance of Store yet');
    expect(lines.slice(3)).to.deep.equal(['store 1', 'store 2', 'first undefined', 'store 2']);
  });

  it('gives the newest instance also of a class that an aspect with its own pointcuts has imported', () => {
    const dir = createApp(
      {
        'heddle.json': { aspects: [{ use: './show.js', inject: { store: 'Store' } }] },
        'store.js': 'exports.Store = class Store {};',
        'show.js': `const { Before } = require('heddle');
          require('./store.js');
          class Show {
            show() {
              console.log(this.store.id);
            }
          }
          Before('execution(* ask())')(Show.prototype, 'show', { value: Show.prototype.show });
          module.exports = Show;`,
        'app.js': `const { Store } = require('./store.js');
          function ask() {}
          exports.stores = [1, 2].map((id) => Object.assign(new Store(), { id }));
          ask();`,
      },
      ['heddle'],
    );
    const { stdout, stderr } = run(dir);
    expect([stdout, stderr]).to.deep.equal(['2\n', '']);
  });

  it('gives what CommonJS and ES modules export under the name, also by default and after a new assignment', () => {
    const names = ['logger', 'pool', 'mailer', 'queue', 'cache', 'client', 'settings', 'db', 'search'];
    const { lines, stderr } = runWith(
      Object.fromEntries(names.map((name) => [name, name])),
      {
        'log.cjs': "module.exports = { logger: { id: 'named' } };",
        'pool.cjs': "module.exports = Object.assign(() => {}, { id: 'whole' });",
        'mail.cjs': "const mailer = { id: 'variable' };\nmodule.exports = mailer;",
        'queue.mjs': "export default { id: 'default' };",
        'memory.mjs': "const cache = new (class { id = 'default variable' })();\nexport default cache;",
        'http.mjs': 'export let client;\nexport const connect = (id) => (client = { id });',
        'db/index.js': "module.exports = { id: 'folder' };",
        'lib/search/index.mjs': "export default { id: 'inner folder' };",
        'app.mjs': `${['db/index.js', 'lib/search/index.mjs', 'log.cjs', 'pool.cjs', 'mail.cjs', 'queue.mjs', 'memory.mjs'].map((one) => `import './${one}';`).join('\n')}
          import { connect } from './http.mjs';
          export const settings = { id: 'still loading' };
          function ask() {}
          connect('first');
          for (const name of ${JSON.stringify(names)}) ask(name);
          connect('second');
          ask('client');`,
      },
      { args: ['app.mjs'] },
    );
    expect(stderr).to.equal('');
    expect(lines).to.deep.equal([
      'logger named',
      'pool whole',
      'mailer variable',
      'queue default',
      'cache default variable',
      'client first',
      'settings still loading',
      'db folder',
      'search inner folder',
      'client second',
    ]);
  });

  it('refuses a name that two classes have, takes one with its package, and points out a slip', () => {
    const store = (id) => `class Store {\n  id = '${id}';\n}\nnew Store();`;
    const { lines, stderr } = runWith(
      { either: 'Store', users: 'users.Store', slip: 'Stoer' },
      {
        'users/store.js': store('of users'),
        'orders/store.js': store('of orders'),
        'app.js': `require('./users/store.js');
          require('./orders/store.js');
          function ask() {}
          for (const name of ['either', 'users', 'slip']) ask(name);`,
      },
    );
    expect(lines[0]).to.include('several classes are named Store; write one of users.Store, orders.Store');
    expect(lines[1]).to.equal('users of users');
    expect(lines[2]).to.include('did you mean "Store"?');
    expect(stderr).to.match(/^heddle: heddle.json:\d+:\d+: "inject" names "Stoer".*\n {2}did you mean "Store"\?\n$/);
  });

  it('is a fault on a built-in, for the name of an advice, and for what is no name', () => {
    const faults = [
      [configurationOf({ store: 'Store' }, 'log'), 'the built-in "log" has no use for "inject"'],
      [configurationOf({ before: 'Store' }), '"before" has a meaning of its own'],
      [configurationOf({ store: './store.js' }), 'is not the name of a class or an export'],
    ];
    for (const [configuration, cause] of faults) {
      const { status, stderr } = runWith({}, { 'app.js': '', 'heddle.json': configuration });
      expect(status).to.equal(2);
      expect(stderr).to.include(cause);
    }
  });

  it("finds the one instance that was made before a reload brought the entry, for a factory's advice", async () => {
    const app = startLive(
      {
        'factory.js': 'module.exports = () => ({ around() { return this.store.id; } });',
        'store.js': 'exports.Store = class Store { id = 7; };',
        'app.js': `const container = { store: new (require('./store.js').Store)() };
          const api = { ask() {} };`,
      },
      [],
    );
    await app.save(configurationOf({ store: 'Store' }, './factory.js').aspects);
    expect(await app.ask('api.ask()')).to.equal(7);
    expect((await app.end()).messages.filter((one) => !one.includes('reloaded'))).to.deep.equal([]);
  });

  it('lets an aspect that a reload brings share the ES modules of an app under tsx', async () => {
    const dir = createApp(
      {
        'package.json': { type: 'module' },
        'heddle.json': { watch: true },
        'errors.ts': 'export class Refused extends Error {}',
        'guard.ts': `import { Refused } from './errors.js';
          export function before(): never {
            throw new Refused();
          }`,
        'app.ts': `import { Refused } from './errors.js';
          async function ask() {}
          process.stdin.on('data', () => ask().catch((error) => console.log(error instanceof Refused)));
          console.log('ready');`,
      },
      ['tsx'],
    );
    const app = start(dir, { args: ['--import', 'tsx', 'app.ts'] });
    await app.waitFor(/ready/);
    writeFiles(dir, { 'heddle.json': { watch: true, ...configurationOf({}, './guard.ts') } });
    await app.waitFor(/reloaded/);
    app.child.stdin.end('ask');
    expect((await app.exited).stdout).to.equal('ready\ntrue\n');
  });

  it('lets a TypeScript aspect with decorators share the modules of a built app of ES modules', () => {
    const dir = createApp(
      {
        'package.json': { type: 'module' },
        'errors.js': 'export class Refused extends Error {}',
        'guard.ts': `import { Aspect, Before } from 'heddle';
          import { Refused } from './errors.js';
          @Aspect
          export default class Guard {
            @Before('execution(* ask())') refuse() {
              throw new Refused();
            }
          }`,
        'app.js': `import { Refused } from './errors.js';
          async function ask() {}
          await ask().catch((error) => console.log(error instanceof Refused));`,
        'heddle.json': { aspects: [{ use: './guard.ts' }] },
      },
      ['heddle', 'tsx'],
    );
    const { stdout, stderr } = run(dir);
    expect([stdout, stderr]).to.deep.equal(['true\n', '']);
  });
});
