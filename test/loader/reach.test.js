const { expect } = require('chai');
const fc = require('fast-check');
const { createReach } = require('../../dist/loader/reach.js');
const { parsePointcut } = require('../../dist/pointcut/parse.js');
const { createApp, runUnchanged } = require('../support/app.js');

const SCOPE = { root: '/app', sourceRoots: ['src'], basePackage: '', include: ['**'], exclude: [], dependencies: [] };
const reachOf = (texts) =>
  createReach({ scope: SCOPE, pointcuts: texts.map(parsePointcut), isLive: false, aspectFiles: [] });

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
