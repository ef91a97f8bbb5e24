const { expect } = require('chai');
const { createApp, run } = require('../../support/app.js');

const RUNNER = `const sinon = require('sinon');
const fs = require('node:fs');
const chai = require('chai');
chai.config.truncateThreshold = 1000;
globalThis.expect = chai.expect;
globalThis.sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));
globalThis.errorOf = (promise) => promise.then((value) => expect.fail('resolved to ' + value), (error) => error);
globalThis.times = (length, make) => Array.from({ length }, (_, index) => make(index));

async function main() {
  const failures = [];
  for (let index = 0; index < Number(process.argv[2]); index++) {
    globalThis.clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], loopLimit: 1e5 });
    failures.push(await require('./s' + index + '/app.js')().then(() => null, (error) => error.stack));
    clock.restore();
  }
  fs.writeFileSync('failures.json', JSON.stringify(failures));
}
main();`;

/**
 * Gives a function like `it`, whose tests all run in one child process under the agent, on a fake `clock`.
 * A scenario has `aspects`, by default on the class `Api`, the text of an `app`, and a `test` that runs at the end of
 * that text. `says` is a pattern for each message that it must cause.
 */
function scenarios(usualApp) {
  const all = [];
  let outcome;
  let failures;

  before(() => {
    const files = { 'app.js': RUNNER, 'heddle.json': { aspects: [] } };
    all.forEach(({ aspects, app = usualApp, test }, index) => {
      files[`s${index}/app.js`] = `${app}\nmodule.exports = ({ ${test} }).test;`;
      for (const { pointcut = 'within(Api)', ...entry } of aspects) {
        files['heddle.json'].aspects.push({ ...entry, pointcut: `within(s${index}..*) && ${pointcut}` });
      }
    });
    const dir = createApp(files, ['chai', 'sinon', 'fast-check']);
    outcome = run(dir, { args: ['app.js', all.length] });
    expect(outcome.status, outcome.stderr).to.equal(0);
    failures = require(`${dir}/failures.json`);
  });

  return (title, scenario) => {
    const index = all.push(scenario) - 1;
    it(title, () => {
      if (failures[index] !== null) expect.fail(failures[index]);
      const messages = outcome.messages.filter((line) => new RegExp(`\\bs${index}\\.`).test(line));
      const { says = [] } = scenario;
      expect(messages, messages.join('\n')).to.have.lengthOf(says.length);
      says.forEach((pattern, place) => expect(messages[place]).to.match(pattern));
    });
  };
}

module.exports = { scenarios };
