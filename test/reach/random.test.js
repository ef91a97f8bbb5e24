const { expect } = require('chai');
const fc = require('fast-check');
const { createApp, runUnchanged } = require('../support/app.js');
const programs = require('./random-programs.js');

/** Prints each value that a program shows: its text, its keys, and which earlier values it is equal to. */
const DRIVER = `
let known;
const idOf = (value) => (known.includes(value) || known.push(value), known.indexOf(value));
const describe = (value) => (typeof value === 'function' ? [idOf(value), value.name, value.length, String(value)] : typeof value);
const membersOf = (holder) => Object.entries(Object.getOwnPropertyDescriptors(holder ?? {}))
  .filter(([key]) => key !== 'arguments' && key !== 'caller')
  .map(([key, { value, ...flags }]) => [key, describe(value), flags]);
globalThis.see = (value) => {
  const members = typeof value === 'string' ? value : [value, value?.prototype].map(membersOf);
  console.log(JSON.stringify([describe(value), members]));
  return value;
};
for (let index = 0; index < Number(process.argv[2]); index++) {
  known = [];
  console.log('program', index);
  try { require('./p' + index + '.js') } catch (error) { console.log(error.name) }
}`;

describe('random programs', () => {
  const sample = fc.sample(programs, { seed: 4, numRuns: 200 });
  const files = sample.map((text, index) => [`p${index}.js`, `${text}\n;see(o)`]);

  for (const watch of [false, true]) {
    it(`cannot tell that every function is woven${watch ? ', with watch' : ''}`, () => {
      const aspects = [{ use: './pass.js', pointcut: 'execution(* *(..))' }];
      const dir = createApp({
        ...Object.fromEntries(files),
        'app.js': DRIVER,
        'pass.js': 'exports.around = (joinPoint) => joinPoint.proceed();',
        'heddle.json': { watch, include: ['p*.js'], aspects },
      });
      const { messages } = runUnchanged(dir, { args: ['app.js', String(sample.length)] });
      expect(messages.filter((line) => /cannot edit|cannot weave all|matched nothing/.test(line))).to.deep.equal([]);
    });
  }
});
