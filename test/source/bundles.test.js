const codec = require('@jridgewell/sourcemap-codec');
const { expect } = require('chai');
const fc = require('fast-check');
const { stretchesOf } = require('../../dist/source/bundles/mappings.js');
const { skeletonOf } = require('../../dist/source/bundles/skeleton.js');
const { shiftMappings } = require('../../dist/source/maps/shift.js');
const { walk } = require('../../dist/source/parse.js');

const SEEDED = { seed: 17, numRuns: 200 };
const WIDTH = 5000;

const origin = fc.option(fc.tuple(fc.nat(2), fc.nat(99_999), fc.nat(300)), { nil: [] });
const line = fc.uniqueArray(fc.tuple(fc.nat(WIDTH - 1), origin), { selector: ([column]) => column, maxLength: 8 });
/** The decoded mappings of a text whose lines are all `WIDTH` long. */
const mappings = fc.array(
  line.map((segments) => segments.map((one) => one.flat()).sort((a, b) => a[0] - b[0])),
  { minLength: 1, maxLength: 5 },
);
const textOf = (lines) => `${'x'.repeat(WIDTH)}\n`.repeat(lines.length);

describe('the mappings of a bundle', () => {
  it('are read in stretches as the library reads them whole', () => {
    const property = fc.property(mappings, (lines) => {
      const expected = lines.flatMap((segments, index) =>
        segments.map(([column, ...from]) => [index * (WIDTH + 1) + column, ...from]),
      );
      const read = stretchesOf(codec.encode(lines), textOf(lines)).flatMap(({ source, segments }) =>
        segments().map(({ at, line, column }) => (source < 0 ? [at] : [at, source, line, column])),
      );
      expect(read).to.deep.equal(expected);
    });
    fc.assert(property, SEEDED);
  });

  it('move by what is inserted in front of them on their line', () => {
    const offsets = fc.uniqueArray(fc.nat(5 * WIDTH), { maxLength: 12 });
    const property = fc.property(mappings, offsets, (lines, all) => {
      const text = textOf(lines);
      const insertions = all
        .filter((at) => at < text.length)
        .sort((a, b) => a - b)
        .map((at) => ({ at, text: 'y'.repeat(1 + (at % 40)) }));
      const growth = (from, to) =>
        insertions.reduce((sum, { at, text }) => sum + (from <= at && at <= to ? text.length : 0), 0);
      const expected = lines.map((segments, index) =>
        segments.map(([column, ...from]) => [
          column + growth(index * (WIDTH + 1), index * (WIDTH + 1) + column),
          ...from,
        ]),
      );
      expect(codec.decode(shiftMappings(codec.encode(lines), text, insertions))).to.deep.equal(expected);
    });
    fc.assert(property, SEEDED);
  });
});

describe('the skeleton of a bundle', () => {
  const STATEMENTS = [
    "var a = \"}{;\", b = '\\'(';",
    'if (a) /[}/(]/.test(b); else a = b / 2 / (a) / 3;',
    'do a++; /* ; } */ while (a++ / 2 < (1));',
    'for (var i = 0; i < 1; i++) { a = `}${ { b: `${"`"}` }.b };`; }',
    'function f() { return /\\/{/g; } // )\n',
    'class A { #a = 1; b() { this.return / (2); } }',
    'switch (a) { case 1: b(); c(); default: d(); }',
  ].map((text) => (text.startsWith('class') ? `{ ${text} }` : text));
  const statements = fc.array(fc.constantFrom(...STATEMENTS), { maxLength: 6 }).map((list) => list.join(''));
  const WANTED = 'function wanted(x) { return x; }';

  it('keeps what is wanted at its offsets, and leaves the other blocks out', () => {
    const property = fc.property(statements, statements, statements, (before, inside, after) => {
      const text = `${before}function gone() { one; }(() => {${inside}${WANTED}${inside}})();${after}`;
      const start = text.indexOf(WANTED);
      const found = {};
      walk(skeletonOf(text, [{ start, end: start + WANTED.length }]).parsed.program, (node) => {
        if (node.type === 'FunctionDeclaration') found[node.id.name] = text.slice(node.start, node.end);
        if (node.type === 'Identifier')
          expect(text.slice(node.start, node.end)).to.equal(node.name).and.not.equal('one');
      });
      expect(found.wanted).to.equal(WANTED);
    });
    fc.assert(property, SEEDED);
  });

  it('is refused where more is wanted than the limit of size', () => {
    const text = 'a;'.repeat(4 * 1024 * 1024 + 1);
    expect(() => skeletonOf(text, [{ start: 0, end: text.length }])).to.throw('more than 8388608 characters');
  });
});
