const { expect } = require('chai');
const { casesOf, createProject, RUNNERS, useRunners } = require('./runners.js');

const SHOP = `
  export class Cart {
    async total() {
      return price();
    }
  }
  export function price() {
    return 1;
  }
  export const name = () => 'real';`;

/** Each file expects that the other has left nothing behind, whichever runs first. */
const testsOf = (file, imports) => `
  ${imports}
  const answer = (pointcut, value) => weave({ use: { around: () => value }, pointcut });
  const nameAtFirst = name();
  answer('execution(* name())', '${file}');

  describe('with a hook', () => {
    beforeEach(() => void answer('execution(* price())', 2));
    test('a call within the module is advised', async () => expect(await new Cart().total()).toBe(2));
  });
  test('an entry holds in its test', async () => {
    weave({ use: 'mock', pointcut: 'execution(* Cart.total())', options: { throws: 'no database' } });
    await expect(new Cart().total()).rejects.toBeInstanceOf(Error);
  });
  test('and not in the next', async () => expect(await new Cart().total()).toBe(1));
  test('it can be removed earlier', () => {
    const unweave = answer('execution(* price())', 3);
    expect(price()).toBe(3);
    unweave();
    expect(price()).toBe(1);
  });
  test('one outside any test holds in its file', () => expect([nameAtFirst, name()]).toEqual(['real', '${file}']));`;

const HEDDLE = `import { weave } from 'heddle';`;
const APP = `import { Cart, name, price } from './src/shop.js';`;

function projectWith(runner, imports, files = {}) {
  const tests = { 'a.test.js': testsOf('a', imports), 'b.test.js': testsOf('b', imports) };
  return createProject(runner, { 'src/shop.js': SHOP, ...tests, ...files });
}

/** Jest also checks that no finished test file stays alive. */
const inOneWorker = (runner) =>
  RUNNERS[runner].mocker === 'jest' ? ['--runInBand', '--detectLeaks'] : ['--no-isolate', '--no-file-parallelism'];

describe('weave in a test', () => {
  useRunners();

  for (const runner of casesOf(['Jest 29'], ['Vitest 4'])) {
    it(`holds for that test alone under ${runner}, with no heddle.json and any order of imports`, () => {
      const { status, stdout, stderr, messages } = projectWith(runner, APP + HEDDLE).woven(...inOneWorker(runner));
      expect(status, stdout + stderr).to.equal(0);
      expect(stdout + stderr).to.match(/Tests:? +10 passed/);
      expect(messages).to.deep.equal([]);
    });
  }

  for (const runner of casesOf(['Vitest 3 with threads'], ['Jest 30'])) {
    it(`works under a plain ${runner}, and starts none of the entries of heddle.json`, () => {
      const aspects = [{ use: 'mock', pointcut: 'execution(* price())' }];
      const { plain } = projectWith(runner, HEDDLE + APP, { 'heddle.json': { aspects } });
      const { status, stdout, stderr, messages } = plain(...inOneWorker(runner));
      expect(status, stdout + stderr).to.equal(0);
      expect(stdout + stderr).to.match(/Tests:? +10 passed/);
      expect(messages).to.deep.equal([]);
    });
  }

  for (const runner of casesOf(['Jest 30 with SWC'], ['Vitest 4'])) {
    it(`throws under a plain ${runner} if what it selects was imported before heddle`, () => {
      const { status, stderr } = projectWith(runner, APP + HEDDLE).plain('a.test.js');
      expect(status).to.equal(1);
      expect(stderr).to.include('src/shop.js was loaded before heddle');
      expect(stderr).to.include('heddle run --');
    });
  }
});
