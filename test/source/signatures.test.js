// The survey names a function and the outline declares it. Here both meet in a running app.
const { expect } = require('chai');
const { compile, createApp, runUnchanged, spyOn } = require('../support/app.js');

const SPY = `exports.before = ({ signature: { annotations, declaringTypeName, name, parameterNames } }) => {
  const marks = annotations.map((one) => '@' + one + ' ').join('');
  process._rawDebug('> ' + marks + declaringTypeName + '.' + name + '(' + parameterNames + ')');
};`;

const SETTING = `globalThis.wrap = (...given) => (...args) => given.at(-1)(...args);
globalThis.call = (fn) => console.log(fn.name, fn());`;

function appWith(files, pointcut = 'execution(* *(..))') {
  const configuration = spyOn(pointcut, { exclude: ['setting.cjs'] });
  return createApp({ ...files, 'spy.cjs': SPY, 'setting.cjs': SETTING, 'heddle.json': configuration });
}

const runFile = (dir, file) => runUnchanged(dir, { args: ['--require', './setting.cjs', file] });

const CASES = [
  [
    "names that end like esbuild's default export",
    `function get_default() {} const is_default = () => {}; class no_default { m() {} }
     call(get_default); call(is_default); call(no_default.prototype.m);`,
    ['app.get_default()', 'app.is_default()', 'no_default.m()'],
  ],
  [
    "objects named like tsc's private fields",
    `class Cart {}
     const _Cart_a = { get() {}, set() {} }, _Cart_b = { get: () => {} };
     call(_Cart_a.get); call(_Cart_a.set); call(_Cart_b.get);`,
    ['_Cart_a.get()', '_Cart_a.set()', '_Cart_b.get()'],
  ],
  [
    'an object whose variable a block has shadowed',
    `class Cart {} const api = {};
     { const api = Cart.prototype; api.add = function () {}; }
     api.list = function () {};
     call(Cart.prototype.add); call(api.list);`,
    ['Cart.add()', 'api.list()'],
  ],
  [
    'the result of an optional call',
    `const list = globalThis?.wrap((a) => {}), none = globalThis.missing?.wrap(() => {}).length;
     call(list); console.log(none);`,
    ['app.list(a)'],
  ],
  [
    'a handler whose wrapper is given two functions',
    'const list = wrap((user) => true, (request, response) => {}); call(list);',
    ['app.list(request,response)'],
  ],
  [
    'a function in a call, beside a namesake',
    'function list(a) {} call(function list(b) {}); call(list);',
    ['app.list(b)', 'app.list(a)'],
  ],
  [
    'a fallback in a catch',
    `try { require('./missing'); exports.hash = (a) => {}; } catch { exports.hash = (b) => {}; }
     call(exports.hash);`,
    ['app.hash(b)'],
  ],
  [
    'namesakes in two blocks',
    `{ function open(a) {} class File { read(a) {} } call(open); call(File.prototype.read); }
     { function open(b) {} class File { read(b) {} } call(open); call(File.prototype.read); }`,
    ['app.open(a)', 'File.read(a)', 'app.open(b)', 'File.read(b)'],
  ],
  [
    'annotated variables in a factory and in a switch',
    `const api = create();
     function create() { /** @Audited */ const list = (a) => {}; return { list }; }
     switch (1) { case 1: /** @Timed */ const find = wrap((b) => {}); call(find); }
     call(api.list);`,
    ['app.create()', '@Timed app.find(b)', '@Audited api.list(a)'],
  ],
  [
    'a comment on the second of two definitions',
    `let f = (a) => {}; call(f);
     /** @Timed */ f = (b) => {}; call(f);
     { const g = (a) => {}; call(g); } { /** @Timed */ const g = (b) => {}; call(g); }`,
    ['app.f(a)', '@Timed app.f(b)', 'app.g(a)', '@Timed app.g(b)'],
  ],
  ['a comment right in front of an arrow', 'const f = /** @Timed */ (a) => {}; call(f);', ['@Timed app.f(a)']],
  [
    'a function that another case of a switch declares',
    `for (const key of [1, 3]) {
       switch (key) { case 0: case 1: call(f); case 2: call(f); break; case 4: function f(a) {} default: call(f); }
     }`,
    ['app.f(a)', 'app.f(a)', 'app.f(a)'],
  ],
  [
    'functions in the heads of loops and of a switch',
    `while (call(function a() {})); for (let n = 0; n < 1; call(function b() {})) n++;
     switch (call(function c() {})) {}`,
    ['app.a()', 'app.b()', 'app.c()'],
  ],
];

describe('the signature of a woven function', () => {
  for (const [title, code, expected] of CASES) {
    it(`is right for ${title}`, () => {
      const { hits, messages } = runFile(appWith({ 'app.js': code }), 'app.js');
      expect([...hits, ...messages]).to.deep.equal(expected);
    });
  }

  it('is void for a lowered async method that uses super and returns nothing', () => {
    const code = 'class A { f() {} } class B extends A { async f() { super.f(); } } new B().f(); console.log("done");';
    const dir = appWith({ 'src/a.ts': code }, 'execution(async void *(..))');
    compile(dir, { target: 'es2016', sourceMap: false });
    expect(runFile(dir, 'dist/a.js').hits).to.deep.equal(['B.f()']);
  });
});
