const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const fc = require('fast-check');
const { readPointcutArgument } = require('../../../dist/config/pointcut-argument.js');
const { catalogueOf } = require('../../../dist/explain/catalogue.js');
const { verdictOf } = require('../../../dist/explain/verdict.js');
const { prepare } = require('../../../dist/loader/prepare.js');
const { createReach } = require('../../../dist/loader/reach.js');
const { readFunctions } = require('../../../dist/source/functions/read-functions.js');
const { lineStartsOf } = require('../../../dist/source/lines.js');
const { OPEN, unedited } = require('../../../dist/source/marks.js');
const { parseSource } = require('../../../dist/source/parse.js');
const { programs } = require('../../reach/random-programs.js');
const { PROJECT } = require('../../support/app.js');

const KINDS = ['method', 'closure', 'constructor', 'accessor'];
const ROOT = path.resolve('/app');
const SCOPE = { root: ROOT, sourceRoots: [], basePackage: '', include: ['**'], exclude: [], dependencies: [] };

const rowsIn = (text) => readFunctions(text, 'js').table.rows;
const nameOf = ({ owner, name }) => (owner ? `${owner}.${name}` : name);
const namesIn = (text, kind) =>
  rowsIn(text)
    .filter((row) => !row.isGenerated && row.joinPoint === kind)
    .map(nameOf)
    .join(' ');

function reachFor(argument, isLive = false) {
  const selector = { pointcut: readPointcutArgument(argument, 'test', new Map()), kinds: KINDS, needsValues: true };
  return createReach({ scope: SCOPE, selectors: [selector], isLive, aspectFiles: [] });
}

describe('the table of functions names a closure', () => {
  const CASES = [
    ['by its variable or key', 'function f() { const a = () => {}; return { b() {}, c: () => {} } }', 'a b c'],
    ['by what takes it', `router.get('/', () => {}); function save() { work().then(() => {}) }`, '$get save$then'],
    ['that is returned', 'const f = () => () => () => {};', 'f$return f$return$return'],
    ['that is called at once', 'function f() { (() => {})() }', 'f$call'],
    ['that nothing names', 'function f() { throw () => {} }', 'f$function'],
    ['with a number where the name recurs', 'on(() => {}); on(() => {}); on(() => {});', '$on $on$2 $on$3'],
    ['with a number where a method has its name', 'function f() { const g = () => {} } function g() {}', 'g$2'],
    ['by the type around it', 'class A { m() { on(() => {}) } } class B { m() { on(() => {}) } }', 'A.m$on B.m$on'],
    ['in a field', 'class A { items = [load(() => {})] }', 'A.items$load'],
    ['beneath an inline callback', 'function f() { list.map(() => on(() => {})) }', 'f$on'],
    ['that a query calls back', 'function f() { User.find(function (err, users) {}) }', 'f$find'],
    ['that is async, though an array takes it', 'function f() { list.map(async () => {}) }', 'f$map'],
    [
      'with a key that is no word',
      `function f() { return { 'a-b'() {}, [Symbol.iterator]() {} } }`,
      'a$b Symbol$iterator',
    ],
    [
      'of a class without a name after the innermost function around it',
      `const a = (B) => class extends B { b() { return class { c() {} } } };
       function g() { return class { h() {} } }`,
      'a.b b.c g.h',
    ],
  ];
  for (const [title, text, names] of CASES) it(title, () => expect(namesIn(text, 'closure')).to.equal(names));
});

describe('the table of functions', () => {
  it('leaves out what is written for an array, a string or new Promise', () => {
    const text = `function f() {
      list.map((a) => a).filter(function () {}).sort(() => 0).reduce(() => 0);
      text.replace(/a/, () => '');
      Array.from(list, () => 0);
      new Promise(() => {});
    }`;
    expect(rowsIn(text).map(nameOf)).to.deep.equal(['f']);
  });

  for (const [title, text] of [
    ['a class for ES5', 'var Cart = (function () { function Cart() { this.a = 1 } return Cart })();'],
    ['a class with decorators', 'let Cart = (() => { let _classDecorators = []; return class {} })();'],
    ["nyc's counters", 'function cov_2elb2bvnfe() { cov_2elb2bvnfe = function () {} }'],
    ["tsx's wrapper", '__filename = "a.ts"; (() => {})()'],
  ]) {
    it(`takes ${title} for a compiler's, which uses up no name`, () => {
      const app = 'function f() {} (() => {})();';
      const whole = title.includes('tsx') ? text.replace('{}', `{ ${app} }`) : `${text} ${app}`;
      expect([namesIn(whole, 'method'), namesIn(whole, 'closure')]).to.deep.equal(['f', '$call']);
    });
  }

  for (const exporting of [
    'export { math_default as default };',
    '__export(math_exports,{default:()=>math_default});',
    'exports.default = math_default;',
  ]) {
    it(`takes a name for a compiler's in ${exporting}`, () => {
      const text = `var math_default = () => {}, get_default = () => {}; ${exporting}`;
      expect(namesIn(text, 'method')).to.equal('default get_default');
    });
  }

  it("takes a getter of the exports for a compiler's only if it passes a name on", () => {
    const text = `Object.defineProperty(exports, 'a', { get: function () { return other.a } });
      Object.defineProperty(exports, 'b', { get: function () { return (cache ??= load()) } });`;
    expect(namesIn(text, 'accessor')).to.equal('get$b');
  });

  it('reads an expression of any length', () => {
    expect(namesIn(`const a = ${'1 + '.repeat(3000)}use(function last() {});`, 'method')).to.equal('last');
  });

  it('gives no two closures of any program one name, and is plain data', () => {
    const property = fc.property(programs, (text) => {
      const { table } = readFunctions(text, 'js');
      const names = table.rows.filter(({ joinPoint }) => joinPoint === 'closure').map(nameOf);
      expect([...new Set(names)], text).to.deep.equal(names);
      expect(structuredClone(table)).to.deep.equal(table);
    });
    fc.assert(property, { seed: 4, numRuns: 300 });
  });
});

describe("a closure's, a constructor's or an accessor's printed name selects it and has it edited", () => {
  function check(text) {
    const file = path.join(ROOT, 'web/shop.js');
    const whole = reachFor('*');
    for (const { name, method } of catalogueOf([whole.sourceOf(file, text)], whole, false).methods) {
      if (method.joinPoint === 'method') continue;
      const reach = reachFor(name);
      expect(verdictOf(reach.plan.selectors[0], method), name).to.equal('always');
      expect(reach.reached(file, text) && reach.demandsOn(method.source).needsOf(method.row).shell, name).to.equal(
        true,
      );
    }
  }

  it('in any program', () => fc.assert(fc.property(programs, check), { seed: 5, numRuns: 150 }));

  it('under unusual keys', () => {
    check(`function f() {
        return { 404() {}, 'a b': () => {}, 'é'() {}, ''() {}, '*'() {}, new() {}, get 1() {}, get 'x-y'() {}, [k]() {} };
      }
      class A {
        #p;
        get #q() {}
        get [k]() {}
        static { on(() => {}) }
        #m() { this.#p = () => {}; on(() => {}) }
        m() { this.#p = () => {} }
      }
      const table = { 'GET /a': () => on(() => {}), 500: { handle() { on(() => {}) } }, 'a-b': { get c() {} } };
      function g() { return { 'a-b': class { constructor() {} m() {} } } }
      use(class { constructor() {} m() {} });`);
  });

  for (const file of ['express/lib/response.js', 'pino/lib/tools.js', 'rxjs/dist/cjs/internal/Observable.js'])
    it(`in ${file}`, () => check(fs.readFileSync(path.join(PROJECT, 'node_modules', file), 'utf8')));
});

describe('the edit of a module', () => {
  const MODULES = [
    'export default\n() => {}',
    'export /* c */ default (() => {})',
    'export default async function /* c */ * () {}',
    'export default class { a() {} }\n[1].map(String)',
    'export default(a, function () {})',
    'export const a = () => {}, { b } = a()\nexport { a as "a-b" }',
    'export const a = await wrap(async () => {})',
    '#!/usr/bin/env node\n"use strict"\nfunction a() {}// the end',
    'import a from "a" with { type: "json" }\nfunction b() {}',
    'export default function a(): void;\nexport default function a() {}',
    'export default interface A {}\nexport declare const a: () => void;\nexport const b = <A>(() => {})',
    'export abstract class A { abstract a(): void; #b(): void; #b() {} accessor c = () => {} }',
  ];
  for (const text of MODULES) {
    it(`keeps ${JSON.stringify(text)} valid and on its lines`, () => {
      for (const isLive of [false, true]) {
        const { code, prepared } = prepare(path.join(ROOT, 'a.ts'), text, reachFor('*', isLive), () => 1, true);
        expect(code, prepared.failure).to.include('$heddle');
        expect(() => parseSource(code, 'ts'), code).not.to.throw();
        expect(unedited(code)).to.equal(text);
        // What follows the file's last line moves nothing.
        expect(lineStartsOf(code.slice(0, code.lastIndexOf(OPEN)))).to.have.length(lineStartsOf(text).length);
      }
    });
  }
});
