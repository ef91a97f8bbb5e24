const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { cases } = require('../conformance/cases.json');
const { createProject, NOTE, takeNotes, useRunners } = require('./runners.js');

const RECORDER = `${NOTE}
  const calls = [];
  const flush = () => calls.length > 0 && note(calls.splice(0).join('\\n'));
  module.exports = ({ id }) => ({
    before({ signature }) {
      if (calls.length === 0) setImmediate(flush);
      calls.push(id + ' ' + process.step() + signature.declaringTypeName.split('.').pop() + '.' + signature.name);
    },
    stop: flush,
  });`;

/** Under Jest the test has a global object and a `process` of its own, and the aspect has Node's. */
const TEST = `
  import './publish-step.js';
  import './src/main.js';
  test('the shop has run', () => {});`;
const PUBLISH_STEP = `
  import vm from 'node:vm';
  vm.runInThisContext('process').step = () => (globalThis.step ? globalThis.step + '>' : '');`;

describe(`the ${cases.length} answers of AspectJ`, () => {
  useRunners();

  for (const runner of ['Jest 30 with SWC', 'Vitest 4']) {
    it(`hold under ${runner}`, () => {
      const aspects = cases.map(({ pointcut }, id) => ({ use: './recorder.cjs', pointcut, options: { id } }));
      const { dir, woven } = createProject(runner, {
        'heddle.json': { include: ['**/com/shop/**'], exclude: ['**/annotation/**'], aspects },
        'recorder.cjs': RECORDER,
        'publish-step.js': PUBLISH_STEP,
        'shop.test.js': TEST,
      });
      fs.cpSync(path.join(__dirname, '../conformance/shop'), dir, { recursive: true });
      const { status, stdout, stderr } = woven();
      expect(status, stdout + stderr).to.equal(0);
      const hits = cases.map(() => []);
      for (const [id, call] of takeNotes(dir).map((note) => note.split(' '))) hits[id].push(call);
      const differing = cases.filter((one, id) => one.hits.join() !== hits[id].join());
      expect(differing.map(({ pointcut }) => pointcut)).to.deep.equal([]);
    });
  }
});
