// Methods that are easy to take for something else, each under a pointcut that names only it.
const { expect } = require('chai');
const { createApp, runUnchanged } = require('../support/app.js');

/** [title, the pointcut, the file, the call that is advised] */
const CASES = [
  [
    'a function with a capital and `this` that is put on a prototype',
    'execution(* DrainAll(..))',
    `function Queue() { this.jobs = [] }
     function DrainAll() { return this.jobs.length }
     Queue.prototype.drain = DrainAll;
     console.log(new Queue().drain());`,
    'case0.DrainAll',
  ],
  [
    'the same, written in place',
    'execution(* Stack.peek(..))',
    `function Stack() { this.items = [] }
     Stack.prototype.peek = function PeekTop() { return this.items.length };
     console.log(new Stack().peek());`,
    'Stack.peek',
  ],
  [
    'a method under an imported key, with a comment before its parameters',
    'execution(* lookUp(..))',
    `const { FIND } = require('./keys.js');
     class Index { [FIND] /* by id */ (id) { return id } }
     console.log(new Index()[FIND](1));`,
    'Index.lookUp',
  ],
  [
    'the same in an object, with a line comment',
    'execution(* wipe(..))',
    `const { DROP } = require('./keys.js');
     const index = {
       [DROP] // by id
       (id) { return id },
     };
     console.log(index[DROP](1));`,
    'index.wipe',
  ],
];

describe('a narrow pointcut selects', () => {
  let hits;
  before(() => {
    const dir = createApp({
      ...Object.fromEntries(CASES.map(([, , code], index) => [`case${index}.js`, code])),
      'keys.js': `module.exports = { FIND: 'lookUp', DROP: 'wipe' };`,
      'app.js': CASES.map((_, index) => `require('./case${index}.js');`).join('\n'),
      'heddle.json': { aspects: CASES.map(([, pointcut]) => ({ use: './spy.cjs', pointcut })) },
    });
    ({ hits } = runUnchanged(dir));
  });

  for (const [title, , , name] of CASES) it(title, () => expect(hits.filter((hit) => hit === name)).to.have.length(1));
});

describe("an async method in Babel's output", () => {
  const MAILER = `class Mailer {
      async send(to) { throw new Error('no ' + to) }
      static async connect() {}
    }
    process.on('unhandledRejection', (error) => console.log('unhandled:', error.message));
    Mailer.connect();
    new Mailer().send('ada');`;

  for (const [use, evidence] of [
    ['./spy.cjs', /> Mailer.connect\n> Mailer.send/],
    ['stats', /2 calls of 2/],
    ['log', /Mailer.send\("ada"\) threw/],
  ]) {
    it(`keeps its class under ${use}, and its ignored rejection is reported`, () => {
      const options = { plugins: [require('@babel/plugin-transform-async-to-generator')], configFile: false };
      const { code } = require('@babel/core').transformSync(MAILER, options);
      const { stdout, stderr } = runUnchanged(
        createApp({ 'app.js': code, 'heddle.json': { aspects: [{ use, pointcut: 'within(Mailer)' }] } }),
      );
      expect(stdout).to.equal('unhandled: no ada\n');
      expect(stderr).to.match(evidence);
    });
  }
});
