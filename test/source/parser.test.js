const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const oxc = require('oxc-parser');
const { walk } = require('../../dist/source/parse.js');
const { parseText } = require('../../dist/source/parser.js');
const { PROJECT } = require('../support/app.js');

const own = (file) => [fs.readFileSync(path.join(PROJECT, file), 'utf8'), path.extname(file).slice(1)];
const SAMPLES = {
  literals: ['/* é */ const { 1n: a = `x${b}`, ...c } = [, 2n, null, { type: "T" }]; // end', 'js'],
  decorators: ['@a(1) export class A<T> extends B implements C { @d e(@f g?: T): void {} accessor h = 1 }', 'ts'],
  markup: ['const a = <b c={d} {...e}>f{g}</b>;', 'jsx'],
  'a TypeScript file': own('src/source/parser.ts'),
  'a JavaScript file': own('bench/start-up.js'),
};

/** Parents first, by the package's own table of each node's children. */
function nodesUnder(node) {
  const children = (oxc.visitorKeys[node.type] ?? []).flatMap((key) => node[key] ?? []).filter(Boolean);
  return [node, ...children.flatMap(nodesUnder)];
}

const json = (value) => JSON.stringify(value, (_, inner) => (typeof inner === 'bigint' ? `${inner}n` : inner));
const withoutRegExps = (program) => json(program).replaceAll('"value":{},"raw":"/', '"value":null,"raw":"/');

describe("the parser's addon, loaded alone", () => {
  for (const [name, [text, lang]] of Object.entries(SAMPLES)) {
    it(`reads and walks ${name} as the package does`, () => {
      const expected = oxc.parseSync(`source.${lang}`, text, { lang });
      const { program, comments, errors } = parseText(text, { lang });
      expect(errors).to.deep.equal([]);
      expect(comments).to.deep.equal(expected.comments);
      expect(json(program)).to.equal(withoutRegExps(expected.program));
      const visited = [];
      walk(program, (node) => void visited.push(node));
      expect(visited).to.have.ordered.members(nodesUnder(program));
    });
  }

  it('gives the errors of the package', () => {
    const { errors } = oxc.parseSync('source.js', 'let a = ;');
    expect(parseText('let a = ;', { lang: 'js' }).errors)
      .to.deep.equal(errors)
      .and.have.length(1);
  });
});
