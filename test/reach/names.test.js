const { expect } = require('chai');
const { createApp, runUnchanged, spyOn } = require('../support/app.js');

/** [file, code, how the app calls what the file exports, name] */
const NAMES = [
  [
    'src/com/example/service/UserService.js',
    'exports.S = class UserService { find() {} }',
    'new it.S().find()',
    'com.example.service.UserService.find',
  ],
  [
    'dist/users/users.service.js',
    'exports.S = class UserService { find() {} }',
    'new it.S().find()',
    'users.UserService.find',
  ],
  [
    'lib/router/layer.js',
    'module.exports = Layer; function Layer() {} Layer.prototype.match = function () {}',
    'new it().match()',
    'router.Layer.match',
  ],
  ['src/utils/math.js', 'exports.add = () => {}', 'it.add()', 'utils.math.add'],
  ['src/utils/index.js', 'module.exports = { add() {} }', 'it.add()', 'utils.index.add'],
  ['src/utils/big.math.js', 'function add() {} exports.sum = add', 'it.sum()', 'utils.big-math.add'],
  ['src/utils/other.js', 'module.exports = () => {}', 'it()', 'utils.other.default'],
  ['src/v1.2/handlers.js', 'exports.orders = { list() {} }', 'it.orders.list()', 'v1-2.orders.list'],
  ['src/shapes.js', 'exports.Line = class { *[Symbol.iterator]() {} }', '[...new it.Line()]', 'Line.[Symbol.iterator]'],
  ['src/barrel.js', 'module.exports = { ...require("./utils/math.js") }', 'it.add()', 'utils.math.add'],
  [
    'node_modules/pg/lib/client.js',
    'module.exports = class Client { query() {} }',
    'new it().query()',
    'pg.Client.query',
  ],
  [
    'node_modules/@nestjs/core/router/proxy.js',
    'exports.create = () => {}',
    'it.create()',
    'nestjs.core.router.proxy.create',
  ],
];

describe('names', () => {
  const files = {
    ...Object.fromEntries(NAMES.map(([file, code]) => [file, code])),
    'app.js': `let it;\n${NAMES.map(([file, , call]) => `it = require('./${file}'); ${call};`).join('\n')}
      require('node:fs').readFile(__filename, () => console.log('done'));`,
  };
  const pointcut = 'execution(* *(..)) && !within(node..*) || execution(* node.fs.readFile(..))';
  const dependencies = ['pg', '@nestjs/*', 'node:fs'];

  it('come from folders, classes and files', () => {
    const { hits } = runUnchanged(createApp({ ...files, 'heddle.json': spyOn(pointcut, { dependencies }) }));
    expect(hits).to.deep.equal([...NAMES.map(([, , , name]) => name), 'node.fs.readFile']);
  });

  it("start with basePackage for the app's own files", () => {
    const { hits } = runUnchanged(
      createApp({ ...files, 'heddle.json': spyOn(pointcut, { dependencies, basePackage: 'org' }) }),
    );
    const expected = NAMES.map(([file, , , name]) => (file.startsWith('node_modules') ? name : `org.${name}`));
    expect(hits).to.deep.equal([...expected, 'node.fs.readFile']);
  });

  it('are not given to what is only re-exported from an excluded file', () => {
    const dir = createApp({
      'vendor.js': 'exports.add = function add() {}; exports.Cart = class { pay() {} };',
      'index.js': `const vendor = require('./vendor.js'); module.exports = { ...vendor, sum: vendor.add, own() {} };`,
      'app.js': `const it = require('./index.js'); it.add(); it.sum(); new it.Cart().pay(); it.own();
        console.log(it.sum === require('./vendor.js').add);`,
      'heddle.json': spyOn('execution(* *(..))', { exclude: ['vendor.js'] }),
    });
    expect(runUnchanged(dir).hits).to.deep.equal(['index.own']);
  });
});

describe('a pointcut with a name that the text of a file does not spell', () => {
  const VERB = `const { verb } = require('./verbs.js');`;
  /** Each defines `api.fetch`. */
  const SPELLINGS = [
    `for (const key of [verb]) exports[key] = () => {};`,
    `for (const key of [verb]) { const send = () => {}; exports[key] = send }`,
    `module.exports = { [verb]: () => {} };`,
    `module.exports = { [verb](done = Object()) {} };`,
    `module.exports = { [verb]: Object(() => {}) };`,
    `exports[verb] ??= () => {};`,
    `module.exports = Object.fromEntries([verb].map((key) => [key, () => {}]));`,
    `Object.defineProperty(exports, verb, { value: () => {}, writable: true });`,
  ];

  it('still reaches it', () => {
    const dir = createApp({
      ...Object.fromEntries(SPELLINGS.map((code, index) => [`api${index}.js`, VERB + code])),
      'verbs.js': `exports.verb = 'fetch';`,
      'app.js': `for (let i = 0; i < ${SPELLINGS.length}; i++) console.log(require('./api' + i).fetch());`,
      'heddle.json': spyOn('execution(* fetch(..))'),
    });
    expect(runUnchanged(dir).hits).to.deep.equal(SPELLINGS.map((_, index) => `api${index}.fetch`));
  });
});

describe('an edited file', () => {
  it('keeps the named exports that an ES module may import from CommonJS', () => {
    const dir = createApp({
      'literal.cjs': 'function a() {} const b = () => {}; module.exports = { a, b, c() {} };',
      'assigned.cjs': `exports.d = () => {}; module.exports.e = Object(() => {}); Object.defineProperty(exports, 'f', { value: () => {} });`,
      'barrel.cjs': `module.exports = { ...require('./assigned.cjs'), g() {} };`,
      'app.mjs': `import { a, b } from './literal.cjs'; import { d, e, f } from './barrel.cjs'; import * as all from './assigned.cjs';
        for (const fn of [a, b, d, e, all.f]) fn();
        console.log(Object.keys(all), typeof f);`,
      'heddle.json': spyOn('execution(* *(..))'),
    });
    const { hits } = runUnchanged(dir, { args: ['app.mjs'] });
    expect(hits).to.deep.equal(['literal.a', 'literal.b', 'assigned.d', 'assigned.e', 'assigned.f']);
  });

  it('still throws where a constant is assigned, with watch', () => {
    const dir = createApp({
      'app.js': `const run = () => {}; try { run = null } catch (error) { console.log(error.message) } run();`,
      'heddle.json': spyOn('execution(* *(..))', { watch: true }),
    });
    expect(runUnchanged(dir).hits).to.deep.equal(['app.run']);
  });

  it('keeps the names of its functions in stack traces', () => {
    const dir = createApp({
      'app.js': `const show = () => console.log(/at (.*) \\(/.exec(new Error().stack.split('\\n')[2])?.[1]);
        function Layer() { this.own = function () { show() } }
        Layer.prototype.match = function () { show() };
        exports.add = function () { show() };
        const arrow = () => show(), orders = { list: () => show() };
        class Cart { field = () => show(); #hidden() { show() } pay() { this.#hidden() } }
        new Layer().match(); new Layer().own(); exports.add(); arrow(); orders.list(); new Cart().field(); new Cart().pay();`,
      'heddle.json': spyOn('execution(* *(..)) && !execution(* show(..))'),
    });
    expect(runUnchanged(dir).hits).to.have.length(8);
  });
});
