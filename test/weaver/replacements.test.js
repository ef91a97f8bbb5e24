// Advice runs outside a method's decorators, and whatever else replaces it while its file loads.
const { expect } = require('chai');
const { compile, createApp, run, runUnchanged, spyOn } = require('../support/app.js');

const GUARD = `exports.before = () => {
  if (globalThis.user !== 'owner') throw new Error('refused');
};`;

const ONCE = `function once(fn) {
  let result;
  return function (...args) {
    return (result ??= fn.apply(this, args));
  };
}`;

const LEGACY = `function Cached() {
  return (target, key, descriptor) => void (descriptor.value = once(descriptor.value));
}
function Guarded() {
  return () => {};
}`;

const STANDARD = `function Cached() {
  return (method) => once(method);
}
function Guarded() {
  return () => {};
}`;

const DECORATED = {
  method: `@Guarded() @Cached() read() { return 'gold' }`,
  'async method': `@Guarded() @Cached() async read() { return 'gold' }`,
  'method with the cache outermost': `@Cached() @Guarded() read() { return 'gold' }`,
  'static method': `@Guarded() @Cached() static read() { return 'gold' }`,
};

const REPLACED = {
  'an assignment to the prototype': `class Vault { read() { return 'gold' } }
    Vault.prototype.read = once(Vault.prototype.read);
    exports.open = () => new Vault().read();`,
  'a helper that is given the class': `class Vault { read() { return 'gold' } }
    cacheAll(Vault);
    exports.open = () => new Vault().read();`,
  'an assignment to the variable': `function read() { return 'gold' }
    read = once(read);
    exports.open = () => read();`,
  'an assignment to the export': `exports.read = () => 'gold';
    exports.read = once(exports.read);
    exports.open = () => exports.read();`,
  'an assignment to an object': `const vault = { read() { return 'gold' } };
    vault.read = once(vault.read);
    exports.open = () => vault.read();`,
};

const CACHING = `exports.once = ${ONCE};
exports.cacheAll = ({ prototype }) => {
  prototype.read = exports.once(prototype.read);
};`;

/** Visits each module in turn, and gives what was printed for each. */
function visit(dir, files) {
  const { stdout, stderr } = run(dir, { env: { FILES: JSON.stringify(files) } });
  expect(stderr).to.equal('');
  return stdout.trim().split('\n');
}

const APP = `(async () => {
  for (const file of JSON.parse(process.env.FILES)) {
    const answers = [];
    for (const user of ['owner', 'visitor', 'owner']) {
      globalThis.user = user;
      try {
        answers.push(await require(file).open());
      } catch (error) {
        answers.push(error.message);
      }
    }
    console.log(answers.join());
  }
})();`;

const guardOn = (pointcut) => ({
  'guard.js': GUARD,
  'app.js': APP,
  'heddle.json': { aspects: [{ use: './guard.js', pointcut }] },
});

for (const [style, decorators, options] of [
  ['legacy', LEGACY, { experimentalDecorators: true }],
  ['standard', STANDARD, {}],
]) {
  describe(`a check refuses a cached answer under ${style} decorators`, () => {
    const members = Object.entries(DECORATED);
    let answers;
    before(() => {
      const sources = members.map(([, member], index) => [
        `src/vault${index}.ts`,
        `${ONCE}
        ${decorators}
        class Vault {
          ${member}
        }
        export const open = () => ${member.includes('static') ? 'Vault' : 'new Vault()'}.read();`,
      ]);
      const dir = createApp({ ...Object.fromEntries(sources), ...guardOn('@annotation(Guarded)') });
      compile(dir, options);
      answers = visit(
        dir,
        members.map((_, index) => `./dist/vault${index}.js`),
      );
    });

    members.forEach(([title], index) =>
      it(`of a ${title}`, () => expect(answers[index]).to.equal('gold,refused,gold')),
    );
  });
}

describe('a check refuses the answer of a cache that was put in place by', () => {
  const forms = Object.entries(REPLACED);
  let answers;
  before(() => {
    const sources = forms.map(([, code], index) => [
      `vault${index}.js`,
      `const { cacheAll, once } = require('./caching.js');\n${code}`,
    ]);
    const dir = createApp({
      ...Object.fromEntries(sources),
      'caching.js': CACHING,
      ...guardOn('execution(* read(..))'),
    });
    answers = visit(
      dir,
      sources.map(([file]) => `./${file}`),
    );
  });

  forms.forEach(([title], index) => it(title, () => expect(answers[index]).to.equal('gold,refused,gold')));
});

describe('a check refuses a cached answer', () => {
  const vault = (cache) => `class Vault { read() { return 'gold' } }
    Vault.prototype.read = require('./caching.js').${cache}(Vault.prototype.read);
    exports.open = () => new Vault().read();`;

  it("while another entry advises the cache's closure", () => {
    const files = guardOn('execution(* read(..))');
    files['heddle.json'].aspects.push({ use: './quiet.js', pointcut: 'file("caching.js")', joinPoints: ['closure'] });
    const dir = createApp({
      ...files,
      'quiet.js': 'exports.before = () => {};',
      'caching.js': CACHING,
      'vault.js': vault('once'),
    });
    expect(visit(dir, ['./vault.js'])).to.deep.equal(['gold,refused,gold']);
  });

  it('of a proxy', () => {
    const caching = `exports.trap = (fn) => {
      let result;
      return new Proxy(fn, { apply: (...call) => (result ??= Reflect.apply(...call)) });
    };`;
    const dir = createApp({ ...guardOn('execution(* read(..))'), 'caching.js': caching, 'vault.js': vault('trap') });
    expect(visit(dir, ['./vault.js'])).to.deep.equal(['gold,refused,gold']);
  });

  it("of a wrapper that keeps its cache on itself, as lodash's does", () => {
    const caching = `exports.memoize = (fn) => {
      const memoized = function (key) {
        if (!memoized.cache.has(key)) memoized.cache = memoized.cache.set(key, fn.call(this, key));
        return memoized.cache.get(key);
      };
      memoized.cache = new Map();
      return memoized;
    };`;
    const dir = createApp({ ...guardOn('execution(* read(..))'), 'caching.js': caching, 'vault.js': vault('memoize') });
    expect(visit(dir, ['./vault.js'])).to.deep.equal(['gold,refused,gold']);
  });
});

describe('a method that a wrapper has replaced', () => {
  const WRAPPERS = `exports.plain = (fn) => function (...args) { return fn.apply(this, args) };
    exports.trap = (fn) => new Proxy(fn, {});
    exports.listed = (fn) => function self() {
      globalThis.last = self;
      return fn.call(this);
    };
    exports.later = (fn) => async function (...args) {
      await null;
      return fn.apply(this, args);
    };`;

  function outcomeOf(code) {
    const app = `const { later, listed, plain, trap } = require('./wrappers.js');\n${code}`;
    return runUnchanged(createApp({ 'wrappers.js': WRAPPERS, 'app.js': app, 'heddle.json': spyOn('within(Tree)') }));
  }

  it('is advised once for each call, also of a recursion and through several wrappers', () => {
    const { hits } = outcomeOf(`class Tree {
        depth(n) { return n && 1 + this.depth(n - 1) }
        async load(n) { return n && 1 + (await this.load(n - 1)) }
      }
      Tree.prototype.depth = plain(Tree.prototype.depth);
      Tree.prototype.depth = trap(Tree.prototype.depth);
      Tree.prototype.depth = plain(Tree.prototype.depth);
      Tree.prototype.load = later(Tree.prototype.load);
      console.log(new Tree().depth(2));
      new Tree().load(1).then(console.log);`);
    expect(hits).to.deep.equal([...Array(3).fill('Tree.depth'), ...Array(2).fill('Tree.load')]);
  });

  it('is advised inside a wrapper that would notice a shell, and that is said', () => {
    const { hits, messages } = outcomeOf(`class Tree { size() { return 1 } }
      Tree.prototype.size = listed(Tree.prototype.size);
      console.log(new Tree().size(), last === Tree.prototype.size);`);
    expect(hits).to.deep.equal(['Tree.size']);
    expect(messages.join()).to.include('cannot advise every call of Tree.size');
  });

  it('is advised once where the wrapper is a method too', () => {
    const { hits } = outcomeOf(`class Tree { size() { return 1 } }
      for (const n of [2]) Tree.prototype.size = function () { return n };
      console.log(new Tree().size());`);
    expect(hits).to.deep.equal(['Tree.size']);
  });

  it('keeps a replacement that the file holds under another name as it is', () => {
    const { messages } = outcomeOf(`class Tree { size() { return 1 } depth() { return 1 } }
      const wrapped = plain(Tree.prototype.depth);
      Tree.prototype.size = Math.random;
      Tree.prototype.depth = wrapped;
      console.log(Object.values(Object.getOwnPropertyDescriptor(Tree.prototype, 'size')).includes(Math.random), Tree.prototype.depth === wrapped, new Tree().depth());`);
    expect(messages).to.have.length(1);
    expect(messages[0]).to.include('cannot advise every call of Tree.depth ');
  });

  it('is advised when it is called through a copy from before', () => {
    const { hits } = outcomeOf(`class Tree { size() { return 1 } }
      const { size } = Tree.prototype;
      Tree.prototype.size = plain(size);
      console.log(size(), new Tree().size());`);
    expect(hits).to.deep.equal(['Tree.size', 'Tree.size']);
  });
});
