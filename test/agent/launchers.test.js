const { expect } = require('chai');
const { createApp, run, spyOn } = require('../support/app.js');

const SCRIPT = `function work() {}
  work();`;

/** Whether the agent starts in a process of this script, which it shows by starting the aspect. */
function startsIn(script, files = {}) {
  const dir = createApp({
    [script]: SCRIPT,
    'spy.cjs': `exports.before = () => {};
      exports.start = () => console.log('started');`,
    'heddle.json': spyOn('execution(* work(..))'),
    ...files,
  });
  return run(dir, { args: [script] }).stdout === 'started\n';
}

describe('a launcher', () => {
  const apps = {
    'typescript/dist/main.js': {},
    'examples/nodemon/bin/www.js': {},
    'tsx/dist/cli.js': { 'tsx/package.json': { name: 'tsx' } },
    'npm/dist/server.js': { 'npm/package.json': { name: 'npm', bin: { mirror: 'dist/server.js' } } },
    'scripts/yarn.js': {},
    'node_modules/@shop/typescript/dist/main.js': {},
  };
  for (const [script, files] of Object.entries(apps)) {
    it(`is not seen in an app at ${script}`, () => {
      expect(startsIn(script, files)).to.equal(true);
    });
  }

  const launchers = {
    'node_modules/npm/bin/npm-cli.js': {},
    'node_modules/cross-env/src/bin/cross-env.js': {},
    'node_modules/tsx/dist/cli.mjs': {},
    '.yarn/releases/yarn-4.5.0.cjs': {},
    'cache/corepack/v1/yarn/4.5.0/yarn.js': {},
    'opt/yarn-v1/bin/yarn.js': { 'opt/yarn-v1/package.json': { name: 'yarn', bin: { yarn: 'bin/yarn.js' } } },
  };
  for (const [script, files] of Object.entries(launchers)) {
    it(`at ${script} is left alone`, () => {
      expect(startsIn(script, files)).to.equal(false);
    });
  }
});
