const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { cases } = require('../conformance/cases.json');
const { compile, createApp } = require('../support/app.js');
const { select, TSX } = require('./selections.js');

const CONFIG = { include: ['**/com/shop/**'], exclude: ['**/annotation/**'] };

function shop() {
  const dir = createApp({}, ['tsx']);
  fs.cpSync(path.join(__dirname, '../conformance/shop'), dir, { recursive: true });
  return dir;
}

function expectAgreement(dir, args, some) {
  const { hitsOf } = select(
    dir,
    some.map((one) => one.pointcut),
    args,
    CONFIG,
  );
  const differences = some.flatMap(({ pointcut, hits }) => {
    const actual = hitsOf(pointcut);
    const at = [...hits, undefined].findIndex((hit, index) => hit !== actual[index]);
    return at < 0 ? [] : `${pointcut}: hit ${at} is ${actual[at]}, not ${hits[at]}`;
  });
  expect(differences).to.deep.equal([]);
}

describe(`the ${cases.length} answers of AspectJ`, () => {
  let built;

  before(() => {
    built = shop();
    compile(built, { experimentalDecorators: true });
  });

  it('hold for the tsc build', () => expectAgreement(built, ['dist/main.js'], cases));

  it('hold under tsx', () => expectAgreement(shop(), [...TSX, 'src/main.ts'], cases));

  // With every case in one run no file is passed over, as it is for a narrow pointcut.
  it('hold for the narrowest case of each group, run alone', () => {
    const narrowest = new Map();
    const hitting = cases.filter((one) => one.hits.length > 0);
    for (const one of hitting.toSorted((a, b) => b.hits.length - a.hits.length)) narrowest.set(one.group, one);
    for (const one of narrowest.values()) expectAgreement(built, ['dist/main.js'], [one]);
  });
});
