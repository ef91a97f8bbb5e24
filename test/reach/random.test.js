const { expect } = require('chai');
const fc = require('fast-check');
const { createApp, runUnchanged } = require('../support/app.js');
const programs = require('./random-programs.js');

/**
 * Prints each value that a program shows: its text, its keys, and which earlier values it is equal to.
 * Then calls each function among them that calls no other, and says on stderr how often that call was advised.
 */
const DRIVER = `
const LEAF = /^(function|)[*]?(n\\d+|\\[k\\]|)\\(\\)(=>|)({}|o.n[+][+])$|^asyncx=>x$/;
const isLeaf = (value) => typeof value === 'function' && LEAF.test(String(value).replace(/\\s|\\/[*].*?[*]\\//g, ''));
let known;
const idOf = (value) => (known.includes(value) || known.push(value), known.indexOf(value));
const describe = (value) => (typeof value === 'function' ? [idOf(value), value.name, value.length, String(value)] : typeof value);
const membersOf = (holder) => Object.entries(Object.getOwnPropertyDescriptors(holder ?? {}))
  .filter(([key]) => key !== 'arguments' && key !== 'caller')
  .map(([key, { value, ...flags }]) => [key, describe(value), flags]);
globalThis.see = (value) => {
  const parent = Object.getPrototypeOf(value ?? 0);
  const holders = [value, value?.prototype, /^n\\d/.test(parent?.constructor?.name) ? parent : null];
  const members = typeof value === 'string' ? value : holders.map(membersOf);
  console.log(JSON.stringify([describe(value), members]));
  return value;
};
for (let index = 0; index < Number(process.argv[2]); index++) {
  known = [];
  console.log('program', index);
  try { require('./p' + index + '.js') } catch (error) { console.log(error.name) }
  for (const leaf of known.filter(isLeaf)) {
    globalThis.advised = 0;
    leaf();
    process._rawDebug('> p' + index + ' ' + advised);
  }
}`;

/** How many such calls the sample makes, with or without the agent. Each must be advised once. */
const CALLS = 139;

/** The programs that show one function which is not woven. */
const UNREACHED = [
  'p14', // a field with a computed name
  'p98', // likewise
  'p107', // likewise
  'p99', // put under a computed key inside a call's argument
  'p153', // made by a function inside an instance field
  'p169', // without a name, in an array
  'p185', // without a name, given to a constructor
];

describe('random programs', () => {
  const sample = fc.sample(programs, { seed: 4, numRuns: 200 });
  const files = sample.map((text, index) => [`p${index}.js`, `${text}\n;see(o)`]);

  for (const watch of [false, true]) {
    it(`cannot tell that every function is woven${watch ? ', with watch' : ''}`, () => {
      const aspects = [{ use: './pass.js', pointcut: 'execution(* *(..))' }];
      const dir = createApp({
        ...Object.fromEntries(files),
        'app.js': DRIVER,
        'pass.js': 'exports.around = (joinPoint) => (globalThis.advised++, joinPoint.proceed());',
        'heddle.json': { watch, include: ['p*.js'], aspects },
      });
      const { hits, messages } = runUnchanged(dir, { args: ['app.js', String(sample.length)] });
      expect(messages.filter((line) => /cannot edit|cannot weave all|matched nothing/.test(line))).to.deep.equal([]);
      expect(hits).to.have.length(CALLS);
      const missed = hits.filter((hit) => !hit.endsWith(' 1'));
      expect(UNREACHED.map((program) => `${program} 0`)).to.include.members(missed);
      expect(missed.length).to.be.at.most(UNREACHED.length);
    });
  }
});
