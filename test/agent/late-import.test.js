const { expect } = require('chai');
const { createApp, run, spyOn } = require('../support/app.js');

const FILES = {
  'heddle.json': spyOn('execution(* work(..))'),
  'empty.mjs': '',
  'agent.mjs': `import 'heddle/agent';`,
  'job.mjs': `export function work() {}
    work();`,
  'job.cjs': `function work() {}
    work();`,
};

const runAs = (name, text, flags = []) =>
  run(createApp({ ...FILES, [name]: text }, ['heddle']), { agent: false, args: [...flags, name] });

describe('an app that loads the agent itself', () => {
  const late = {
    'as its first line': ['main.mjs', `import 'heddle/agent';\nimport './job.mjs';`],
    'through another module': ['main.mjs', `import './agent.mjs';\nimport './job.mjs';`],
    'in a package without a type': ['main.js', `import 'heddle/agent';\nimport './job.mjs';`],
    'beside another --import': ['main.mjs', `import 'heddle/agent';\nimport './job.mjs';`, ['--import', './empty.mjs']],
  };
  for (const [name, app] of Object.entries(late)) {
    it(`is told what to do instead where an ES module imports it ${name}`, () => {
      const { status, stderr } = runAs(...app);
      expect(status).to.equal(0);
      expect(stderr).to.match(
        /^heddle: main.m?js and the ES modules .* unwoven.*\n.*node --require heddle\/agent main/,
      );
    });
  }

  const early = {
    'CommonJS requires it first': ['main.js', `require('heddle/agent');\nrequire('./job.cjs');`],
    'the app is imported afterwards': ['main.mjs', `import 'heddle/agent';\nawait import('./job.mjs');`],
    'a preload imports it': ['main.mjs', `import './job.mjs';`, ['--import', './agent.mjs']],
  };
  for (const [name, app] of Object.entries(early)) {
    it(`is woven without a word where ${name}`, () => {
      expect(runAs(...app).stderr).to.equal('> job.work\n');
    });
  }
});
