const { expect } = require('chai');
const fc = require('fast-check');
const { compileGlob } = require('../../dist/pointcut/glob.js');
const { compileDottedName, compileName } = require('../../dist/pointcut/name-pattern.js');
const { compileRegex } = require('../../dist/pointcut/regex.js');

const textOf = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 5 }).map((all) => all.join(''));

describe('name patterns', () => {
  it('match a name as the regular expression of their stars does', () => {
    const property = fc.property(textOf('a', 'b', '*'), textOf('a', 'b'), (pattern, name) => {
      expect(compileName(pattern)(name)).to.equal(new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(name));
    });
    fc.assert(property, { seed: 3, numRuns: 3000 });
  });

  it('match a dotted name from any package on, with .. for any names between', () => {
    const patterns = textOf('.a', '.b', '.*', '..a', '..*', '.a*').map((text) => text.replace(/^\.+/, ''));
    const property = fc.property(patterns, textOf('.a', '.b', '.ab'), (pattern, name) => {
      const source = pattern.replace(
        /\.\.|[.*]/g,
        (mark) => ({ '..': '\\.(\\w+\\.)*', '.': '\\.', '*': '\\w*' })[mark],
      );
      expect(compileDottedName(pattern)(name.slice(1))).to.equal(new RegExp(`\\.${source}$`).test(name));
    });
    fc.assert(property, { seed: 3, numRuns: 3000 });
  });
});

describe('globs and regular expressions', () => {
  for (const [compile, pattern, hit, miss] of [
    [compileGlob, 'src/*.js', 'src/.a.js', 'src/x/a.js'],
    [compileGlob, '**/*.{js,ts}', 'a.ts', 'a.tsx'],
    [compileGlob, '.\\src\\web\\**', 'src/web/x/a.js', 'src/website/a.js'],
    [compileGlob, 'src/web', 'src/web/a.js', 'src/web.js'],
    [compileGlob, '**/web/', 'src/web/a.js', 'src/a.js'],
    [compileGlob, '!**/*.test.*', 'a.js', 'x/a.test.js'],
    [compileGlob, 'cafe\u0301/*', 'caf\u00e9/a.js', 'cafe/a.js'],
    [compileRegex, '.*Service[.]find.*', 'a.UserService.findAll', 'a.UserService.refind'],
    [compileRegex, 'a|b', 'b', 'ab'],
    [compileRegex, '(?i).*user', 'a.USER', 'a.users'],
    [compileRegex, '(?i)(\\w+\\.)+get', 'a.b.GET', 'get'],
    [compileRegex, '\\p{Lu}.*', 'Ärger', 'ärger'],
    [compileRegex, '(?!.*Test).*', 'a.Cart', 'a.CartTest'],
  ]) {
    it(`${pattern} matches ${hit}, and not ${miss}`, () => {
      expect([hit, miss].map((text) => compile(pattern)(text))).to.deep.equal([true, false]);
    });
  }
});

// A backtracking matcher would not finish any of these.
describe('patterns that invite backtracking', () => {
  const name = 'a'.repeat(200);
  for (const [what, compile, pattern, text] of [
    ['stars in a name', compileName, `${'*a'.repeat(40)}*b`, name],
    ['gaps in a dotted name', compileDottedName, `${'a..'.repeat(40)}b..a`, `b${'.a'.repeat(200)}`],
    ['stars in a glob', compileGlob, `${'*a'.repeat(40)}*b`, name],
    ['double stars in a glob', compileGlob, `${'**/a/'.repeat(30)}b`, 'a/'.repeat(100) + 'c'],
    ['nested repeats in a glob', compileGlob, '+(+(a|aa)|a*)b', name],
    ['nested repeats in a regular expression', compileRegex, '(a+)+b', name],
    ['many repeats in a regular expression', compileRegex, `${'.*a'.repeat(30)}b`, name],
    ['many options in a regular expression', compileRegex, `${'a?'.repeat(60)}${'a'.repeat(60)}b`, 'a'.repeat(60)],
  ]) {
    it(`ends on ${what}`, () => expect(compile(pattern)(text)).to.equal(false));
  }
});
