const { expect } = require('chai');
const { lineOf, member, namesOf, read, summaries, summary } = require('./program.js');

// In each form the function takes (a, b), and its name stands on the last line.
const FORMS = [
  ['add', 'function add(a, b) {}'],
  ['add', 'const add = (a, b) => {};'],
  ['add', 'const one = 1,\n add = function (a, b) {};'],
  ['add', 'let add;\nadd = (a, b) => {};'],
  ['add', 'export async function* add(a, b) {}'],
  ['add', 'exports.add = function (a, b) {};'],
  ['add', 'module.exports.add = (a, b) => {};'],
  ['add', 'exports.plus = exports.add = (a, b) => {};'],
  ['add', 'module.exports = {\n add(a, b) {} };'],
  ['add', 'module.exports = Object.freeze({\n add: (a, b) => {} });'],
  ['add', 'module.exports = function add(a, b) {};'],
  ['add', 'Object.assign(exports, {\n add(a, b) {} });'],
  ['add', "Object.defineProperty(exports, 'add', { value(a, b) {} });"],
  ['add', 'var api = module.exports = {};\napi.add = function (a, b) {};'],
  ['add', 'const api = {\n add(a, b) {} }; module.exports = api;'],
  ['add', 'this.add = function (a, b) {};'],
  ['add', '(function (exports) {\n exports.add = function (a, b) {}; })(exports);'],
  ['add', 'if (process.env.X) {\n exports.add = (a, b) => {}; }'],
  ['list', 'const list = asyncHandler(async (a, b) => {});'],
  ['list', "exports.list = guard('admin', asyncHandler(async (a, b) => {}));"],
  ['default', 'export default function (a, b) {}'],
  ['default', 'export default (a, b) => {};'],
  ['default', 'export default asyncHandler((a, b) => {});'],
  ['default', 'module.exports = (a, b) => {};'],
  ['add', 'export default {\n add(a, b) {} };'],
  ['default.add', 'export default {\n add(a, b) {} };'],
  ['default.add', 'export default class {\n add(a, b) {} }'],
  ['default.add', 'module.exports = class {\n add(a, b) {} };'],
  ['orders.list', 'export const orders = {\n list(a, b) {} };'],
  ['orders.list', 'const orders = {};\norders.list = (a, b) => {};'],
  ['orders.list', 'exports.orders = {\n list: wrap((a, b) => {}) };'],
  ['Layer.match', 'function Layer() {}\nLayer.prototype.match = function (a, b) {};'],
  ['Layer.match', 'Layer.prototype = {\n match(a, b) {} }; function Layer() {}'],
  ['Layer.match', 'function Layer() {}\nObject.assign(Layer.prototype, { match(a, b) {} });'],
  ['Layer.match', 'function Layer() {}\nvar proto = Layer.prototype;\nproto.match = function (a, b) {};'],
  ['Layer.match', 'function Layer() {\n this.match = (a, b) => {}; }'],
  ['static Layer.of', 'function Layer() {}\nLayer.of = function (a, b) {};'],
  ['Cart.add', 'class Cart { static add() {}\n add(a, b) {} }'],
  ['static Cart.add', 'class Cart { add() {}\n static add(a, b) {} }'],
  ['Cart.add', 'class Cart {\n add = (a, b) => {}; }'],
  ['Cart.add', 'class Cart { constructor() { this.add = this.add.bind(this); }\n add(a, b) {} }'],
  ['static Cart.add', 'class Cart {\n static add = (a, b) => {}; }'],
  ['Cart.#add', 'class Cart { add() {}\n #add(a, b) {} }'],
  ['Cart.#add', 'class Cart {\n #add = (a, b) => {}; }'],
  ['static Cart.#add', 'class Cart {\n static #add(a, b) {} }'],
  ['Cart.add item', "class Cart {\n 'add item'(a, b) {} }"],
  ['Cart.[Symbol.iterator]', 'class Cart {\n *[Symbol.iterator](a, b) {} }'],
  ['Cart.add', 'const Cart = class {\n add(a, b) {} };'],
  ['Cart.add', 'exports.Cart = class {\n add(a, b) {} };'],
  ['Cart.add', 'const mix = (Base) => class Cart extends Base {\n add(a, b) {} };'],
  [
    'Cart.add',
    'var Cart = (function () { function Cart() {}\n Cart.prototype.add = function (a, b) {}; return Cart; })();',
  ],
];

describe('declarations: forms of function', () => {
  for (const [name, code] of FORMS) {
    it(`finds ${name} in ${code.replace(/\s+/g, ' ')}`, () => {
      const text = `// first line\n${code}`;
      const file = read({ 'src/math.js': text });
      const found = member(file, name);
      expect(found?.parameters.map((one) => one.name)).to.deep.equal(['a', 'b']);
      expect(lineOf(file, (row) => row.parameters.join() === 'a,b')).to.equal(text.split('\n').length);
    });
  }

  it('names a parameter that has no name after its place', () => {
    const file = read({ 'src/a.ts': 'function f(this: Date, { a }, [b] = [], c = 1, ...d) {}' });
    expect(summary(member(file, 'f'))).to.equal('void (arg0, arg1, c, ...d)');
  });

  it('infers void, and nothing else', () => {
    const code = `function none() { if (x) return; [].map(() => { return 1; }); class A { m() { return 1; } } }
      function deep() { try {} catch { switch (x) { case 1: for (;;) return 1; } } }
      const short = () => 1;
      async function later() {}
      function* lazy() {}`;
    const expected = { none: 'void ()', deep: '? ()', short: '? ()', later: 'async void ()', lazy: '? ()' };
    expect(summaries(read({ 'src/a.js': code }), expected)).to.deep.equal(expected);
  });

  it('finds by its offset a function that no name leads to', () => {
    const code = "for (const verb of ['get']) {\n exports[verb] = function (path) {};\n}";
    const found = member(read({ 'src/a.js': code }), 'get', code.indexOf('function'));
    expect(summary(found)).to.equal('void (path)');
  });

  it('tells by the offset which of two definitions is meant', () => {
    const code = 'if (x) exports.f = (a) => {};\nelse exports.f = (b) => {};';
    const file = read({ 'src/a.js': code });
    const found = ['(a)', '(b)'].map((head) => summary(member(file, 'f', code.indexOf(head))));
    expect(found).to.deep.equal(['void (a)', 'void (b)']);
  });

  it('keeps the type of a field that is declared apart from its function', () => {
    const code = 'class A { f: (a: string) => Date; constructor() { const self = this; self.f = (a) => now(); } }';
    expect(summary(member(read({ 'src/a.ts': code }), 'A.f', code.indexOf('(a) =>')))).to.equal('Date (a: string)');
  });

  it("has nothing for an accessor's bare key or an unknown name", () => {
    const file = read({ 'src/a.js': 'class A { constructor(a) {} get x() {} }' });
    for (const name of ['A.x', 'A.y', 'B.x', 'y']) expect(member(file, name), name).to.equal(undefined);
  });

  it('names the module, and its classes and objects', () => {
    const file = read({ 'src/utils/big.math.js': 'class A {} exports.orders = { list() {} };' });
    const types = [undefined, 'A', 'orders'].map((name) => file.type(name));
    expect(namesOf(types)).to.deep.equal(['utils.big-math', 'utils.A', 'utils.orders']);
  });

  for (const link of [
    "require('util').inherits(B, A);",
    'B.prototype = Object.create(A.prototype);',
    'Object.setPrototypeOf(B.prototype, A.prototype);',
  ]) {
    it(`sees the superclass in ${link}`, () => {
      const file = read({ 'src/a.js': `function A() {} function B() {} ${link}` });
      expect(namesOf(file.type('B').supertypes())).to.deep.equal(['A']);
    });
  }
});
