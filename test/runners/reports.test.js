const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { casesOf, createProject, NOTE, takeNotes, useRunners } = require('./runners.js');

const FILES = {
  'src/cart.js': `export const check = (item) => { if (!item) throw new Error('no item'); };
export class Cart {
  add(item) { return check(item) ?? item.length; }
  async load(id) {
    if (id < 0) {
      return undefined;
    }
    try {
      const found = await Promise.resolve(id);
      return found > 1 ? 'many' : 'one';
    } catch {
      return 'lost';
    }
  }
  static count = 0;
  constructor() { Cart.count++; }
  unused() {
    return 1;
  }
}
export class Empty { f() {} }
export function early(isEarly) {
  if (isEarly) return 1;
  return 2;
}
`,
  'cart.test.js': `import { Cart, early } from './src/cart.js';
test('passes', async () => { expect(await new Cart().load(early(true))).toMatchInlineSnapshot(); });
test('throws', () => { new Cart().add(''); });
test('differs', async () => { expect(await new Cart().add('tea')).toBe(4); });
`,
  'count.cjs': `${NOTE}
    exports.around = (call) => (note(call.signature.name), call.proceed());`,
  'heddle.json': {
    aspects: [
      { use: './count.cjs', pointcut: 'execution(* Cart.add(..))' },
      { use: 'trace', pointcut: 'within(*)', joinPoints: ['method', 'closure', 'constructor'] },
    ],
  },
};

const JEST = ['--ci=false', '--coverage', '--coverageReporters=json'];
const VITEST = [
  '--update',
  '--coverage',
  '--coverage.reporter=json',
  '--coverage.reportOnFailure',
  '--coverage.include=src',
];

/** Runs the tests, and gives all that the runner says of places in the source. */
function reportOf(dir, runTests) {
  const testFile = path.join(dir, 'cart.test.js');
  fs.writeFileSync(testFile, FILES['cart.test.js']);
  const { stdout, stderr } = runTests();
  const lines = (stdout + stderr).split('\n');
  const coverage = JSON.parse(fs.readFileSync(path.join(dir, 'coverage/coverage-final.json'), 'utf8'));
  return {
    places: lines.flatMap((line) => line.match(/cart(\.test)?\.js:\d+:\d+/g) ?? []),
    codeFrames: lines.filter((line) => /^\s*>?\s*\d*\s?\|/.test(line)),
    snapshots: fs.readFileSync(testFile, 'utf8'),
    coverage: coverage[path.join(dir, 'src/cart.js')],
  };
}

describe("a runner's reports", () => {
  useRunners();

  for (const [runner, provider, flags] of casesOf(
    [
      ['Jest 29', 'Babel', JEST],
      ['Vitest 4', 'V8', VITEST],
    ],
    [['Jest 30', 'V8', [...JEST, '--coverageProvider=v8']]],
  )) {
    it(`keep their frames, inline snapshots and coverage under ${runner}, with coverage by ${provider}`, () => {
      const { dir, plain, woven } = createProject(runner, FILES);
      const expected = reportOf(dir, () => plain(...flags));
      expect(expected.places).to.include('cart.js:1:51');
      expect(expected.snapshots).to.include('"one"');
      expect(Object.values(expected.coverage.f)).to.include.members([0, 1, 2]);
      expect(reportOf(dir, () => woven(...flags))).to.deep.equal(expected);
      expect(takeNotes(dir)).to.deep.equal(['add', 'add']);
    });
  }
});
