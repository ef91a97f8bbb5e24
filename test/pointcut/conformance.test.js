const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { bundle } = require('../bundles/support.js');
const { cases } = require('../conformance/cases.json');
const { compile, createApp, PROJECT, run, writeFiles } = require('../support/app.js');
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

  for (const minify of [false, true]) {
    it(`hold in ${minify ? 'a minified' : 'an'} esbuild bundle`, () => {
      const dir = shop();
      expectAgreement(dir, bundle(dir, { entryPoints: ['src/main.ts'], minify }).args, cases);
    });
  }

  it('are what explain says, or are said by it to depend on run-time values', () => {
    const aspects = cases.map(({ pointcut }) => ({ use: 'log', pointcut }));
    writeFiles(built, { 'all.json': { ...CONFIG, aspects } });
    const args = [path.join(PROJECT, 'dist/cli/main.js'), 'explain', '--json'];
    const { entries } = JSON.parse(run(built, { agent: false, args, env: { HEDDLE_CONFIG: 'all.json' } }).stdout);
    const calls = cases.find(({ pointcut }) => pointcut === 'execution(* *(..))').hits;
    const differences = cases.filter(({ hits }, index) => {
      const verdicts = new Map(
        entries[index].matches.map(({ name, match }) => [name.split('.').slice(-2).join('.'), match]),
      );
      const decided = (list) => list.filter((call) => verdicts.get(call.split('>')[1]) !== 'runtime');
      return (
        decided(hits).join() !==
        decided(calls)
          .filter((call) => verdicts.has(call.split('>')[1]))
          .join()
      );
    });
    expect(differences.map(({ pointcut }) => pointcut)).to.deep.equal([]);
    const undecided = cases.filter((_, index) => entries[index].matches.some(({ match }) => match === 'runtime'));
    expect(undecided.filter(({ pointcut }) => !/this|target|args|cflow|bean/.test(pointcut))).to.deep.equal([]);
  });

  // With every case in one run no file is passed over, as it is for a narrow pointcut.
  it('hold for the narrowest case of each group, run alone', () => {
    const narrowest = new Map();
    const hitting = cases.filter((one) => one.hits.length > 0);
    for (const one of hitting.toSorted((a, b) => b.hits.length - a.hits.length)) narrowest.set(one.group, one);
    for (const one of narrowest.values()) expectAgreement(built, ['dist/main.js'], [one]);
  });
});
