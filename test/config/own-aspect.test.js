const { expect } = require('chai');
const { createApp, run } = require('../support/app.js');

describe('a file with the name of a policy, beside the configuration', () => {
  const app = `let calls = 0;
    function count() {
      return ++calls;
    }
    console.log(count(), count());`;
  const outputWith = (text) =>
    run(
      createApp({
        'app.js': app,
        'cache.js': text,
        'heddle.json': { aspects: [{ use: 'cache', pointcut: 'within(app)' }] },
      }),
    ).stdout;

  it('is used if it is an aspect', () => {
    expect(outputWith('exports.around = (joinPoint) => joinPoint.proceed() * 10;')).to.equal('10 20\n');
  });

  it('is not loaded if it is not', () => {
    expect(outputWith('// Filled before (and after) each query.\nconsole.log("loaded");')).to.equal('1 1\n');
  });
});
