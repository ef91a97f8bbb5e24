const { reporters } = require('mocha');

/** Mocha's `spec` output, closed by one line that a script can read. */
module.exports = class Reporter extends reporters.Spec {
  constructor(runner, options) {
    super(runner, options);
    runner.once('end', () => {
      const { passes, failures, pending } = runner.stats;
      if (pending > 0) console.log(`Skipped: ${pending}`);
      console.log(`${passes} passed, ${failures} failed`);
    });
  }
};
