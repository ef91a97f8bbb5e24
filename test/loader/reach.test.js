const { expect } = require('chai');
const fc = require('fast-check');
const { createReach } = require('../../dist/loader/reach.js');
const { parsePointcut } = require('../../dist/pointcut/parse.js');
const { createApp, runUnchanged, spyOn } = require('../support/app.js');

const SCOPE = { root: '/app', sourceRoots: ['src'], basePackage: '', include: ['**'], exclude: [], dependencies: [] };
const selectorOf = (text) => ({ pointcut: parsePointcut(text), kinds: ['method'], needsValues: true });
const reachOf = (texts) =>
  createReach({ scope: SCOPE, selectors: texts.map(selectorOf), isLive: false, aspectFiles: [] });

const type = fc.constantFrom('Cart', '*Cart', 'Or*er', 'shop.Cart', 'shop..*', 'orders', 'Café', 'Base+', 'a$b');
const method = fc.constantFrom('add', 'get*', 'de*', '*', '#total', 'size');
const clause = fc.oneof(
  type.map((name) => `within(${name})`),
  method.map((name) => `execution(* ${name}(..))`),
  fc.tuple(type, method).map((names) => `execution(* ${names.join('.')}(..))`),
  fc.constantFrom('@annotation(Cached)', '@within(Service)', 'file("src/web/**")'),
);
const pointcut = fc.oneof(
  clause,
  fc.tuple(clause, fc.constantFrom('&&', '||', '&& !'), clause).map((p) => p.join(' ')),
);
const WORDS = 'class|Cart|Order|Base|extends|add|getAll|#total|size|Cached|Service|a$b|[key]() {|Café'.split('|');
const file = fc.record({
  path: fc.constantFrom('shop/x.js', 'web/orders.js', 'web/Cart.js', 'db/y.js', 'z.js').map((one) => `/app/src/${one}`),
  text: fc.subarray(WORDS, { maxLength: 3 }).map((words) => words.join(' ')),
});

describe('the look at a file before it is parsed', () => {
  it('passes for many pointcuts just where it passes for one of them', () => {
    const verdicts = new Set();
    const property = (pointcuts, files) => {
      const [together, ...alone] = [pointcuts, ...pointcuts.map((one) => [one])].map(reachOf);
      for (const { path, text } of files) {
        const expected = alone.some((reach) => reach.reaches(reach.sourceOf(path, text)));
        expect(together.reached(path, text) !== undefined).to.equal(expected);
        verdicts.add(expected);
      }
    };
    const pointcuts = fc.array(pointcut, { minLength: 4, maxLength: 8 });
    fc.assert(fc.property(pointcuts, fc.array(file), property), { seed: 8, numRuns: 400 });
    expect(verdicts.size).to.equal(2);
  });

  /** Calls `save` of each file's class or exports, and expects the pointcut to have hit them all. */
  function expectAllHit(pointcut, texts, rest) {
    const names = texts.map((_, n) => `form${n}.js`);
    const dir = createApp({
      ...Object.fromEntries(texts.map((text, n) => [names[n], text])),
      ...rest,
      'heddle.json': spyOn(pointcut),
      'spy.cjs': `exports.before = ({ args }) => process._rawDebug('> ' + args[0]);`,
      'app.js': `for (const name of ${JSON.stringify(names)}) {
        const found = require('./' + name);
        console.log((typeof found === 'function' ? new found() : found).save(name));
      }`,
    });
    expect(runUnchanged(dir).hits.map((name) => texts[names.indexOf(name)])).to.deep.equal(texts);
  }

  it('passes each way to compute a name', () => {
    const forms = [
      `module.exports = class A { [N](a = String(String())) {} };`,
      `module.exports = class A { [N]() /* why */ {} };`,
      `module.exports = class A { [N] /* why */ (id) {} };`,
      `const made = () => function () {}; exports[N] = N.length > 1 && made();`,
      `module.exports = class A { s\\u0061ve() {} };`,
      `exports[N] = /* why; */ function () {};`,
      `exports[N] = // why\n function () {};`,
      `exports[N] = N\n ? function () {}\n : null;`,
      `[N].forEach((name) => { const f = function () {}; module.exports = { [name]: f }; });`,
      `class A {} Object.defineProperty(A.prototype, 's' + N.slice(1), { value: function () {}, configurable: true }); module.exports = A;`,
    ];
    const texts = forms.map((form) => `const N = require('./name.js'); ${form}`);
    expectAllHit('execution(* save(..))', texts, { 'name.js': `module.exports = 'save';` });
  });

  it('passes each way to give a class its superclass', () => {
    const forms = [
      `class A { save() {} } Object.setPrototypeOf(A.prototype, Mid.prototype);`,
      `class A { save() {} } require('node:util').inherits(A, Mid);`,
      `class A { save() {} } A.prototype.__proto__ = Mid.prototype;`,
      `function A() {} A.prototype = Reflect.construct(Mid, []); A.prototype.save = function () {};`,
    ];
    const texts = forms.map((form) => `const Mid = require('./mid.js'); ${form} module.exports = A;`);
    const parents = { 'mid.js': 'class Base { save() {} } module.exports = class Mid extends Base {};' };
    for (const pointcut of ['within(Base+)', 'execution(* Base.save(..))']) expectAllHit(pointcut, texts, parents);
  });

  it('finds, among fifty entries, an override, a module by its name and a computed method', () => {
    const unmatched = Array.from({ length: 47 }, (_, n) => `execution(* Zone${n}.handle${n}(..))`);
    const pointcuts = ['execution(* Base.save(..))', 'execution(* tools.sum(..))', 'execution(* Api.getAll(..))'];
    const dir = createApp({
      'heddle.json': { aspects: [...unmatched, ...pointcuts].map((one) => ({ use: './spy.cjs', pointcut: one })) },
      'parent.js': 'module.exports = class Base { save() {} };',
      'child.js': `module.exports = class Child extends require('./parent.js') { save() {} };`,
      'tools.js': 'exports.sum = () => 1;',
      'routes.js': `const key = ['get', 'All'].join(''); class Api { [key]() {} } module.exports = new Api();`,
      'app.js': `new (require('./child.js'))().save(); require('./routes.js').getAll(); console.log(require('./tools.js').sum());`,
    });
    const { hits, messages } = runUnchanged(dir);
    expect(hits).to.deep.equal(['Child.save', 'Api.getAll', 'tools.sum']);
    expect(messages.map((line) => /Zone\d+/.exec(line)?.[0])).to.deep.equal(unmatched.map((_, n) => `Zone${n}`));
  });
});
