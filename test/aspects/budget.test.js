const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createBudget } = require('../../dist/aspects/budget.js');
const { withinBudget } = require('../../dist/aspects/trace/caller-budget.js');
const { createApp, PROJECT, run, runUnchanged } = require('../support/app.js');

const CALLS = 200_000;
const APP = `function makeAdder() {
  return { add: (a, b) => a + b };
}
const hot = makeAdder();
const rare = makeAdder();
function total() {
  let sum = 0;
  for (let n = 0; n < ${CALLS}; n++) sum = hot.add(sum, 1);
  return rare.add(sum, 1);
}
console.log(total());`;

const pointcut = 'within(*)';
const appOf = (...aspects) => createApp({ 'app.js': APP, 'heddle.json': { aspects } });
const heddle = (dir, ...args) => run(dir, { agent: false, args: [path.join(PROJECT, 'dist/cli/main.js'), ...args] });
const statsIn = (dir, file) => JSON.parse(fs.readFileSync(path.join(dir, file)));

describe('a budget', () => {
  /** Each function is `[name, milliseconds]`. They are called in turn, with a gap after each call. */
  function mutedOf(functions, gap) {
    const muted = [];
    const budget = createBudget(0.05, ({ name }) => muted.push(name));
    const signatures = new Map(functions.map(([name], id) => [name, { id, name }]));
    for (let [call, time] = [0, 0]; call < 20_000; call++) {
      const [name, duration] = functions[call % functions.length];
      if (!budget.hasMuted(signatures.get(name))) budget.count(signatures.get(name), time, time + duration, 1);
      time += duration + gap;
    }
    return muted;
  }

  it('mutes nothing while the calls are few for the time', () => {
    expect(mutedOf([['tiny', 0.001]], 0.1)).to.deep.equal([]);
  });

  it('mutes the hottest tiny function, and no more than it must', () => {
    const hot = Array.from({ length: 80 }, () => ['hot', 0.001]);
    expect(mutedOf([...hot, ['warm', 0.001], ['long', 0.3]], 0)).to.deep.equal(['hot']);
  });

  it('reads the stack for its share of the time, and always for a new query', () => {
    let [time, reads] = [0, 0];
    const callersOf = withinBudget(
      () => ((time += 0.1), [{ line: ++reads }]),
      0.025,
      () => time,
    );
    for (let query = 0; query < 100_000; query++, time += 0.1) expect(callersOf('same')[0].line).to.equal(reads);
    expect(reads * 0.1).to.be.closeTo(100 + 0.025 * time, 1);
    const before = reads;
    expect(callersOf('other')).to.deep.equal([{ line: before + 1 }]);
  });

  it('is named in the table and the file of stats', () => {
    const dir = appOf(
      { use: 'stats', pointcut, options: { budget: 0.05 } },
      { use: 'stats', pointcut, options: { budget: 0.05, file: 'stats.json' } },
    );
    expect(runUnchanged(dir).stderr).to.match(/muted 1 hot, tiny function .*: hot\.add\n/);
    expect(statsIn(dir, 'stats.json').muted).to.deep.equal(['hot.add']);
  });

  it('is named by the commands that read a recording', () => {
    const dir = appOf({ use: 'trace', pointcut, options: { budget: 0.05 } });
    runUnchanged(dir);
    const { stdout, stderr } = heddle(dir, 'top');
    expect(stderr).to.match(/muted 1 hot, tiny function .*: hot\.add\n/);
    expect(stdout).to.include('app.total');
  });

  for (const [selected, calls] of [
    ['hot.add', CALLS],
    ['rare.add', 1],
  ]) {
    it(`takes no call of ${selected} from an entry without one`, () => {
      const dir = appOf(
        { use: 'trace', pointcut, options: { budget: 0.05 } },
        { use: 'stats', pointcut: `execution(* ${selected}(..))`, options: { file: 'stats.json' } },
      );
      runUnchanged(dir);
      expect(statsIn(dir, 'stats.json').methods.map((row) => [row.name, row.calls])).to.deep.equal([[selected, calls]]);
    });
  }
});
