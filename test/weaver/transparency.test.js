const { expect } = require('chai');
const { compile, createApp, runUnchanged, spyOn } = require('../support/app.js');

const ALL = 'execution(* *(..))';
const EVERY_KIND = `module.exports = { ...require('./spy.cjs'), around: (jp) => jp.proceed(), after() {} };`;

/** The app must print the same with and without the agent, and these methods must have been advised. */
function unchanged(app, expected, { files, packages, options, config } = {}) {
  const aspects = [{ use: './every.js', pointcut: ALL }];
  const dir = createApp(
    { 'app.js': app, 'every.js': EVERY_KIND, 'heddle.json': { aspects, ...config }, ...files },
    packages,
  );
  const result = runUnchanged(dir, options);
  expect(result.hits, result.stderr).to.include.members(expected);
  return result;
}

describe('the app cannot tell', () => {
  for (const mode of ['', '"use strict";']) {
    it(`a woven function by its properties, kind or text${mode && ' in strict mode'}`, () => {
      const app = `${mode}
        function plain(a, b = 1) { return a; } async function later(a) {} function* many(a, b) {} async function* stream() {}
        const arrow = (a, b, c) => {}; const object = { method(a) {}, async wait() {}, [Symbol.iterator]() {} };
        class Cart { field = (x) => x; #hidden(a) {} static make() {} add(item) {} hidden() { return this.#hidden; } }
        function Old() {} Old.prototype.run = function (a, b) {}; plain.tag = 1; plain[Symbol.for('s')] = 2;
        const cart = new Cart();
        for (const fn of [plain, later, many, stream, arrow, object.method, object.wait, object[Symbol.iterator], Cart.make, cart.add, cart.field, cart.hidden(), Old.prototype.run]) {
          fn();
          const descriptors = Reflect.ownKeys(fn).map((key) => [key, Object.getOwnPropertyDescriptor(fn, key)]);
          let made; try { made = new fn().constructor === fn; } catch (error) { made = error.name; }
          console.log(descriptors, fn.constructor.name, fn[Symbol.toStringTag], String(fn), Function.prototype.toString.call(fn), made);
        }
        for (const holder of [object, Cart, Cart.prototype, cart, Old.prototype]) console.log(Reflect.ownKeys(holder).map((key) => ({ ...Object.getOwnPropertyDescriptor(holder, key), value: key })));
        console.log(String(Cart), many() instanceof many, String(Function.prototype.toString), Reflect.ownKeys(globalThis).map(String).sort().join());`;
      unchanged(app, [
        'app.plain',
        'app.later',
        'app.many',
        'app.stream',
        'app.arrow',
        'object.method',
        'object.[Symbol.iterator]',
        'Cart.make',
        'Cart.field',
        'Cart.#hidden',
        'Old.run',
      ]);
    });
  }

  it('an Express error handler, which goes by its four parameters', () => {
    const app = `const app = require('express')();
      function fail() { throw new Error('no'); } function onError(error, request, response, next) { response.status(418).end(error.message); }
      app.get('/', fail); app.use(onError);
      const server = app.listen(0, '127.0.0.1', async () => {
        const response = await fetch('http://127.0.0.1:' + server.address().port);
        console.log(response.status, await response.text()); server.close(); server.closeAllConnections();
      });`;
    unchanged(app, ['app.fail', 'app.onError'], { packages: ['express'] });
  });

  it('by a counter that is changed from inside and outside', () => {
    const files = {
      'counter.js': `function next() { return ++next.count; } next.count = 0; module.exports = { next };`,
    };
    unchanged(
      `const { next } = require('./counter'); next(); next.count += 10; console.log(next(), next.count);`,
      ['counter.next'],
      { files },
    );
  });

  it('by running the text of a function or class elsewhere', () => {
    const app = `function add(left, right) { return left + right; } class A { f = () => this.#g(); #g() { return 5; } } add(); new A().f();
      console.log(require('vm').runInNewContext('(' + add + ')(1, 2) + new (' + A + ')().f()'));`;
    unchanged(app, ['app.add', 'A.#g']);
  });

  it('by private fields, or by an unusual this', () => {
    const app = `class A { #x = 1; static #y = 2; x() { return this.#x; } static y() { return this.#y; } self() { return this; } }
      function sloppy() { return this === globalThis || typeof this; }
      console.log(new A().x(), A.y(), [5, 's', undefined, null].map((value) => [A.prototype.self.call(value), sloppy.call(value)]));`;
    unchanged(app, ['A.x', 'A.y', 'A.self', 'app.sloppy']);
  });

  it('by a getter or a proxy trap having run', () => {
    const app = `let runs = 0; class A { get bad() { runs++; } static get worse() { runs++; } f() {} }
      const trap = new Proxy({}, { get: () => () => { runs++; throw 1; } });
      module.exports = { A, get lazy() { runs++; }, proxy: new Proxy(function () {}, trap), instance: Object.create(new Proxy({}, trap)) };
      new A().f(module.exports.proxy); setImmediate(() => console.log(runs));`;
    unchanged(app, ['A.f']);
  });

  it('by the identity of an error, or by aliases', () => {
    const app = `const error = new Error(); function f() { throw error; } const g = f; class A { m() {} } A.prototype.n = A.prototype.m; exports.f = f;
      try { g(); } catch (caught) { console.log(caught === error, g === f, exports.f === f, A.prototype.n === A.prototype.m); } new A().n();`;
    expect(unchanged(app, []).hits).to.deep.equal(['app.f', 'A.m']);
  });

  it('by new, where a plain function is used as a constructor elsewhere', () => {
    const files = { 'make.js': `function make(x) { return new.target ? undefined : x; } module.exports = make;` };
    const app = `const make = require('./make'); class Sub extends make {} console.log(make(1), new make() instanceof make, new Sub() instanceof Sub);`;
    expect(unchanged(app, [], { files }).hits).to.deep.equal(['make.make']);
  });

  it('by frozen exports and prototypes, which stay frozen and are woven', () => {
    const files = {
      'ice.js': `class A { f() {} } Object.freeze(A.prototype); module.exports = Object.freeze({ A, g() {} });`,
    };
    const app = `const ice = require('./ice'); new ice.A().f(); ice.g(); console.log(Object.isFrozen(ice), Object.isFrozen(ice.A.prototype));`;
    unchanged(app, ['A.f', 'ice.g'], { files });
  });

  it("by reflect-metadata, so that a guard still finds a handler's role", () => {
    const source = `import 'reflect-metadata';
      const Role = (role: string) => (_: any, __: string, descriptor: any) => Reflect.defineMetadata('role', role, descriptor.value);
      class Admin { @Role('admin') drop() {} } new Admin().drop(); console.log(Reflect.getMetadata('role', Admin.prototype.drop));`;
    const dir = createApp({ 'src/app.ts': source, 'heddle.json': spyOn('within(Admin)') }, ['reflect-metadata']);
    compile(dir, { experimentalDecorators: true });
    expect(runUnchanged(dir, { args: ['dist/app.js'] })).to.deep.include({ stdout: 'admin\n', hits: ['Admin.drop'] });
  });

  it('beside a sinon stub, which comes and goes', () => {
    const app = `class A { f() { return 'real'; } } const a = new A(); const spy = require('sinon').spy(A.prototype, 'f');
      console.log(a.f(), spy.callCount); spy.restore(); console.log(a.f(), spy.callCount, '__wrapped' in a.f);`;
    expect(unchanged(app, [], { packages: ['sinon'] }).hits).to.deep.equal(['A.f', 'A.f']);
  });

  it('under fake timers and a replaced Promise', () => {
    const app = `require('sinon').useFakeTimers(); globalThis.Promise = class extends Promise {}; async function f() { return 1; } f().then(console.log);`;
    unchanged(app, ['app.f'], { packages: ['sinon'] });
  });

  it('that a method which no pointcut matches was near a woven one', () => {
    const app = `class A { woven() { return new Error().stack; } left() { return new Error().stack; } }
      console.log(new A().left().split('\\n').slice(1, 3).map((line) => line.replace(/:\\d+\\)?$/, ''))); new A().woven();`;
    expect(runUnchanged(createApp({ 'app.js': app, 'heddle.json': spyOn('execution(* woven())') })).hits).to.deep.equal(
      ['A.woven'],
    );
  });
});

describe('a stack trace', () => {
  const SOURCE = `type N = number;\nconst first = (n: N) => second(n);\nfunction second(n: N) {\n  return new Thrower().go();\n}\nclass Thrower {\n  go() {\n    throw new Error('x');\n  }\n}
    try { first(1); } catch (e: any) { console.log(e.stack.match(/app\\.[jt]s:\\d+/g).slice(0, 4)); }`;
  const ways = {
    'of a build': ['dist/app.js'],
    'with source maps': ['--enable-source-maps', 'dist/app.js'],
    'under tsx': ['--import', 'tsx', 'src/app.ts'],
  };
  for (const type of ['commonjs', 'module']) {
    it(`keeps the app's files and lines in ${type}`, () => {
      const dir = createApp({ 'src/app.ts': SOURCE, 'package.json': { type }, 'heddle.json': spyOn(ALL) }, ['tsx']);
      compile(dir);
      for (const [name, args] of Object.entries(ways)) {
        expect(runUnchanged(dir, { args }).hits, name).to.deep.equal(['app.first', 'app.second', 'Thrower.go']);
      }
    });
  }
});
