const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp, run, runUnchanged } = require('../support/app.js');

function logged(app, pointcut) {
  const aspects = [{ use: 'log', pointcut, options: { file: 'calls.log', format: 'json' } }];
  const dir = createApp({ 'app.js': app, 'heddle.json': { aspects } });
  const lines = () => fs.readFileSync(path.join(dir, 'calls.log'), 'utf8').trim().split('\n').map(JSON.parse);
  return { dir, lines };
}

describe('an observer in a shell', () => {
  it('hears of a stack overflow, innermost call first, and the app lives on', () => {
    const app = `function endless() { endless(); }
      function sum(count) { return count ? count + sum(count - 1) : 0; }
      try { endless(); } catch (error) { console.log(error.name); }
      try { sum(1e7); } catch (error) { console.log(error.name); }`;
    const { dir, lines } = logged(app, 'within(app)');
    runUnchanged(dir);
    const counts = lines().flatMap(({ args }) => args);
    expect(counts).to.have.length.above(100);
    expect(counts).to.deep.equal(counts.map((_, index) => 1e7 - counts.length + 1 + index));
  });

  it("is given the instance as each constructor's result", () => {
    const app = `class Cart { constructor(size) { this.size = size; } }
      class Gift extends Cart {}
      function Line() { this.size = 3; }
      new Gift(2);
      new Line();`;
    const { dir, lines } = logged(app, 'execution(*.new(..))');
    run(dir);
    expect(lines().map(({ result }) => result.size)).to.deep.equal([2, 2, 3]);
  });
});
