const { expect } = require('chai');
const { createApp, run, runUnchanged, spyOn } = require('../support/app.js');
const { casesOf, createProject, NOTE, RUNNERS, takeNotes, useRunners } = require('./runners.js');

const APP = {
  'src/shop/cart.js': `
    import api, { wrap } from './api.js';
    import Till from './till.js';
    export * from './api.js';
    export { default as total } from './total.js';
    /** @Service */
    export class Cart extends Till {
      onEmpty = () => 0;
      constructor(owner) {
        super();
        this.owner = owner;
      }
      /** @Audited @param {string} item @returns {Cart} */
      add(item) {
        if (!item) throw new TypeError('no item');
        return this;
      }
      async load(id) {
        await Promise.resolve(id).then((value) => value);
        return { id };
      }
      async refuse() {
        return 'real';
      }
      *items() {
        yield 1;
      }
      get size() {
        return api.count();
      }
      static create() {
        return new Cart('ann');
      }
    }
    export const main = Cart.create();
    export const list = wrap(() => []);
    export const prices = { of: (item) => item.length, sum() {} };
    const hidden = (amount) => amount;
    export { hidden as shown };`,
  'src/shop/api.js': `
    export function wrap(handler) {
      return (...args) => handler(...args);
    }
    function createStore() {
      return { find: (id) => id, clear() {} };
    }
    export const store = createStore();
    const api = { count: () => 2 };
    export default api;`,
  'src/shop/till.js': `export default class { open() {} }`,
  'src/shop/total.js': `export default async (amounts) => amounts.length;`,
  'use.js': `
    import { Cart, list, main, prices, shown, store, total } from './src/shop/cart.js';
    export async function use() {
      const cart = new Cart('bob').add('tea');
      cart.open();
      cart.onEmpty();
      await cart.load(cart.size);
      main.add('jam');
      list();
      prices.sum(prices.of('tea'), ...cart.items());
      store.find(shown(1));
      store.clear();
      await total([]);
    }`,
  'describe.cjs': `${NOTE}
    module.exports = ({ label }) => ({
      before({ signature }) {
        const { annotations, parameterNames, file, line } = signature;
        note([label, signature, parameterNames, annotations, require('node:path').basename(file), line].join(' '));
      },
    });`,
  'replace.cjs': `
    exports.around = async (call) => (call.signature.name === 'refuse' ? 'advised' : call.proceed());`,
};

const EVERY_KIND = ['method', 'closure', 'constructor', 'accessor'];
const describing = (label, pointcut) => ({
  use: './describe.cjs',
  pointcut,
  joinPoints: EVERY_KIND,
  options: { label },
});
const CONFIGURATION = {
  include: ['src/**'],
  aspects: [
    describing('all', 'within(*)'),
    describing('bean', 'bean(main)'),
    describing('subtype', 'target(shop.till) && args(string)'),
    { use: './replace.cjs', pointcut: 'execution(async * Cart.*(..))' },
    { use: 'trace', pointcut: 'within(*)', joinPoints: EVERY_KIND },
  ],
};

const MOCKS = {
  jest: `
    test('a module can be loaded again, and mocked', () => {
      jest.resetModules();
      expect(require('./src/shop/api.js').default.count()).toBe(2);
      jest.isolateModules(() => require('./src/shop/api.js').store.find());
      const mocked = jest.createMockFromModule('./src/shop/cart.js');
      expect(new mocked.Cart().add('')).toBe(undefined);
      expect(jest.isMockFunction(mocked.Cart.prototype.load)).toBe(true);
    });`,
  vi: `
    test('a module can be loaded again, and mocked', async () => {
      vi.resetModules();
      expect((await import('./src/shop/api.js')).default.count()).toBe(2);
      const mocked = await vi.importMock('./src/shop/cart.js');
      expect(new mocked.Cart().add('')).toBe(undefined);
      expect(vi.isMockFunction(mocked.Cart.prototype.load)).toBe(true);
    });`,
};

const testsFor = ({ mocker, isModule }) => `
  ${isModule ? "import { jest } from '@jest/globals';" : ''}
  import vm from 'node:vm';
  import { Cart } from './src/shop/cart.js';
  import { use } from './use.js';
  test('the app runs', () => use());
  test('promises and errors are of this realm', async () => {
    expect(new Cart().load(1)).toBeInstanceOf(Promise);
    expect(await new Cart().load(1)).toStrictEqual({ id: 1 });
    expect(await new Cart().refuse()).toBe('advised');
    expect(() => new Cart().add('')).toThrow(TypeError);
    expect(Cart.prototype.add).toBeInstanceOf(Function);
  });
  test('nothing of the agent shows', () => {
    expect(Cart.toString()).not.toContain('heddle');
    expect(Cart.prototype.add.toString()).toMatch(/^add\\(item\\) \\{\\s+if \\(!item\\)/);
    expect(Reflect.ownKeys(globalThis).filter((key) => String(key).includes('heddle'))).toEqual([]);
  });
  test('a sandbox of the app stays as it is', () => {
    const code = '(function () { return typeof $heddle; \\n})';
    const filename = process.cwd() + '/src/shop/rules.js';
    expect(vm.runInContext(code, vm.createContext(), { filename })()).toBe('undefined');
  });
  test('a spy stands on a woven method, and leaves it woven', async () => {
    const spy = ${mocker}.spyOn(Cart.prototype, 'refuse').mockResolvedValue('spied');
    expect(await new Cart().refuse()).toBe('spied');
    spy.mockRestore();
    expect(await new Cart().refuse()).toBe('advised');
  });
  test('fake timers hold no advised call back', async () => {
    ${mocker}.useFakeTimers();
    expect(await new Cart().load(2)).toEqual({ id: 2 });
    expect(${mocker}.getTimerCount()).toBe(0);
    ${mocker}.useRealTimers();
  });
  ${isModule ? '' : MOCKS[mocker]}`;

describe('weaving under a test runner', () => {
  useRunners();
  let underNode;

  before(() => {
    const main = `import { use } from './use.js'; await use();`;
    const dir = createApp({ ...APP, 'package.json': { type: 'module' }, 'heddle.json': CONFIGURATION, 'app.js': main });
    expect(run(dir).messages).to.deep.equal([]);
    underNode = takeNotes(dir);
    expect(underNode).to.include('bean Cart shop.Cart.add(string) item Audited cart.js 14');
  });

  const usual = ['Jest 30', 'Jest 30 with ES modules', 'Vitest 4 with vmThreads'];
  for (const name of casesOf(usual, ['Jest 30 with SWC', 'Jest 29', 'Vitest 4', 'Vitest 3 with threads'])) {
    const runner = RUNNERS[name];
    it(`gives the names, types, annotations and lines of Node, and the tests pass, under ${name}`, () => {
      const project = createProject(name, { ...APP, 'heddle.json': CONFIGURATION, 'cart.test.js': testsFor(runner) });
      const { status, stdout, stderr, messages } = project.woven();
      expect(status, stdout + stderr).to.equal(0);
      expect(messages).to.deep.equal([]);
      const notes = takeNotes(project.dir);
      expect(notes.slice(0, underNode.length)).to.deep.equal(underNode);
      const counts = notes.filter((note) => /^all .*\.count\(/.test(note));
      expect(counts).to.have.length(runner.isModule ? 1 : 2);
    });
  }
});

describe('an app that uses vm for itself', () => {
  it('finds vm as it is, and what it gives to vm is not woven', () => {
    const app = `
      const vm = require('node:vm');
      const filename = __dirname + '/rules.js';
      function main() {
        vm.compileFunction('function rule() { return typeof $heddle; } log(rule());', ['log'], { filename, parsingContext: vm.createContext() })(console.log);
        console.log(Object.values(vm).some(require('node:util').types.isProxy));
      }
      main();`;
    const { hits } = runUnchanged(createApp({ 'app.js': app, 'heddle.json': spyOn('execution(* *(..))') }));
    expect(hits).to.deep.equal(['app.main']);
  });
});
