const vm = require('node:vm');
const { expect } = require('chai');
const fc = require('fast-check');
const { applyEdits } = require('../../dist/source/edits.js');
const { exposingEdits } = require('../../dist/source/exposing-edit.js');
const { lineStartsOf } = require('../../dist/source/lines.js');
const { parseSource } = require('../../dist/source/parse.js');
const { surveySource } = require('../../dist/source/survey/survey-source.js');
const programs = require('../reach/random-programs.js');

function edited(text, isLive, language = 'js') {
  return applyEdits(text, exposingEdits(surveySource(text, language), 1, { isLive, wants: () => true }));
}

/** What a program shows of its values when it runs with a weaver that does nothing. */
function behaviourOf(text) {
  const seen = [];
  const describe = (value) => (typeof value === 'function' ? `${value.name}/${value.length}` : typeof value);
  const see = (value) => (
    seen.push(describe(value), ...Object.values(typeof value === 'string' ? {} : (value ?? {})).map(describe)),
    value
  );
  const run = vm.compileFunction(text, ['see', '$heddle']);
  try {
    run(see, (file, site, value) => value);
  } catch (error) {
    seen.push(error.name);
  }
  return seen;
}

describe('the exposing edit', () => {
  it('keeps any program valid, on its lines and doing the same', () => {
    const property = fc.property(programs, fc.boolean(), (text, isLive) => {
      const code = edited(text, isLive);
      expect(lineStartsOf(code).length, code).to.equal(lineStartsOf(text).length);
      expect(behaviourOf(code), code).to.deep.equal(behaviourOf(text));
    });
    fc.assert(property, { seed: 4, numRuns: 1000 });
  });

  const MODULES = [
    'export default\n() => {}',
    'export /* c */ default (() => {})',
    'export default async function /* c */ * () {}',
    'export default class {}\n[1].map(String)',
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
    it(`keeps ${JSON.stringify(text)} valid`, () => {
      const code = edited(text, true, 'ts');
      expect(code).to.include('$heddle(');
      expect(() => parseSource(code, 'ts'), code).not.to.throw();
      expect(lineStartsOf(code).length).to.equal(lineStartsOf(text).length);
    });
  }

  it('leaves the bodies of functions and methods as written', () => {
    const body = '{ const inner = () => {}; this.late = function () {}; class Local { m() {} } }';
    const code = edited(`function a() ${body}\nconst b = { c() ${body} };\nclass D { e() ${body} }`, true);
    expect(code.split(body)).to.have.length(4);
  });

  it('costs a loop, a field and a #private method nothing unless a pointcut may select them', () => {
    const text = 'for (;;) { const a = () => {}, b = make(), c = {} }\nclass D { e = () => {}; #f() {} }';
    const edits = exposingEdits(surveySource(text, 'js'), 1, { isLive: false, wants: () => false });
    expect(edits.map(({ at }) => at)).to.deep.equal([text.indexOf(' e ='), text.length]);
  });
});

describe('the survey', () => {
  const namesIn = (text) => surveySource(text, 'js').definitions.map(({ path }) => path.join('.'));

  it('names a class without a name after the innermost function around it', () => {
    const text = `const a = (B) => class extends B { b() { return class { c() {} } } d() { return class { e() {} } } };
      use(() => class { f() {} }); function g() { return class { h() {} } }`;
    const methods = namesIn(text).filter((name) => name.includes('.prototype'));
    expect(methods.join(' ').replaceAll('.prototype', '')).to.equal('a.b a.d b.c d.e default.f g.h');
  });

  for (const exporting of [
    'export { math_default as default };',
    '__export(math_exports,{default:()=>math_default});',
    'exports.default = math_default;',
  ]) {
    it(`takes a name for a compiler's in ${exporting}`, () => {
      expect(namesIn(`var math_default = () => {}, get_default = () => {}; ${exporting}`)).to.deep.equal([
        'default',
        'get_default',
      ]);
    });
  }

  it('reads an expression of any length', () => {
    expect(namesIn(`const a = ${'1 + '.repeat(3000)}use(function last() {});`)).to.deep.equal(['last']);
  });
});
