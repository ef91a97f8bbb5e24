const { expect } = require('chai');
const { createApp, runUnchanged } = require('../support/app.js');

describe("Heddle's look at stderr", () => {
  it('does not keep Node from finding the dependencies of a linked package', () => {
    const dir = createApp(
      {
        'app.js': `function work() {}
          work();
          console.log(typeof require('express'));`,
        'heddle.json': { aspects: [{ use: 'log', pointcut: 'execution(* work())' }] },
      },
      ['express'],
    );
    expect(runUnchanged(dir).stderr).to.include('app.work()');
  });
});
