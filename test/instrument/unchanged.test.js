const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { AGENT, NODE_MAJOR, createApp, run, runUnchanged, writeFiles } = require('../support/app.js');
const { ANYWHERE, DISPOSING, SLOPPY, TYPED } = require('./cases.js');
const { EVERY_KIND, PASS } = require('./support.js');

/** Loads each file that it is given, once the one before has nothing left to do. */
const DRIVER = `const { inspect } = require('node:util');
const files = process.argv.slice(2);
const show = (value) => (value instanceof Error ? String(value) : inspect(value, { breakLength: Infinity }));
let current;
globalThis.vm = require('node:vm');
globalThis.print = (...values) => console.log(current, values.map(show).join(' '));
globalThis.attempt = (fn, ...args) => {
  try { print(fn(...args)); } catch (error) { print('threw', error); }
};
globalThis.ticks = async (count) => {
  for (let tick = 0; tick < count; tick++) print('tick', await tick);
};
process.on('unhandledRejection', (reason) => print('unhandled', reason));
process.on('beforeExit', () => {
  current = files.shift();
  if (current) setImmediate(() => import('./' + current).catch((error) => print('failed to load', error)));
});`;

const HAS_TYPES = Boolean(process.features.typescript);
const portable = NODE_MAJOR >= 24 ? [...ANYWHERE, ...DISPOSING] : ANYWHERE;
const CASES = [
  ...portable.map((one) => [...one, HAS_TYPES ? ['cjs', 'mjs', 'cts', 'mts'] : ['cjs', 'mjs']]),
  ...SLOPPY.map((one) => [...one, ['cjs']]),
  ...(HAS_TYPES ? TYPED.map((one) => [...one, ['cts', 'mts']]) : []),
].map(([behaviour, calls, text, extensions], index) => ({
  behaviour,
  calls,
  text,
  files: extensions.map((extension) => `cases/${extension}${index}/case.${extension}`),
}));

const selected = { pointcut: 'file("cases/**")', joinPoints: EVERY_KIND };
const stats = { use: 'stats', ...selected, options: { file: 'stats.json' } };
const trace = { use: 'trace', ...selected, options: { dir: 'traces' } };

function countsInStats(dir) {
  const { methods } = JSON.parse(fs.readFileSync(path.join(dir, 'stats.json'), 'utf8'));
  return methods.flatMap(({ name, calls }) => Array(calls).fill(name));
}

/** Each gives the name of the function for each call that it saw end. */
const WAYS = [
  ['a probe', 'probe', { aspects: [stats, trace] }, countsInStats],
  ['a probe, with watch', 'probe', { aspects: [stats], watch: true }, countsInStats],
  ['a shell', 'shell', { aspects: [{ use: './pass.cjs', ...selected }] }, (_, { hits }) => hits],
];

describe('an edit inside a function', () => {
  const args = ['app.js', ...CASES.flatMap(({ files }) => files)];
  const linesOf = ({ stdout }, file) => stdout.split('\n').filter((line) => line.startsWith(`${file} `));
  let dir;
  let plain;

  before(() => {
    const texts = CASES.flatMap(({ files, text }) => files.map((file) => [file, text]));
    dir = createApp({ ...Object.fromEntries(texts), 'app.js': DRIVER, 'pass.cjs': PASS });
    plain = run(dir, { args, agent: false });
  });

  for (const [way, mechanism, configuration, callsIn] of WAYS) {
    describe(`under ${way}`, () => {
      let woven;
      let names;

      before(() => {
        writeFiles(dir, { 'heddle.json': configuration });
        woven = run(dir, { args });
        names = callsIn(dir, woven);
      });

      it('runs every case to its end, with no message', () => {
        expect(plain.stdout).not.to.include('failed to load');
        expect([woven.status, woven.messages], woven.stderr).to.deep.equal([0, []]);
      });

      for (const { behaviour, calls, files } of CASES) {
        it(behaviour, () => {
          for (const file of files) {
            expect(linesOf(plain, file), file).not.to.deep.equal([]);
            expect(linesOf(woven, file), file).to.deep.equal(linesOf(plain, file));
            const seen = names.filter((name) => name.includes(`${file.split('/')[1]}.`));
            expect(seen.length, seen.join(' ')).to.equal(calls[mechanism] ?? calls);
          }
        });
      }
    });
  }
});

describe('an edit of a whole file', () => {
  const everything = { pointcut: 'execution(* *(..))', joinPoints: EVERY_KIND };
  const entries = [
    ['a probe', { use: 'stats', ...everything, options: { file: 'stats.json' } }, countsInStats],
    ['a shell', { use: './pass.cjs', ...everything }, (_, { hits }) => hits],
  ];

  for (const [way, entry, callsIn] of entries) {
    const appOf = (files) => createApp({ ...files, 'pass.cjs': PASS, 'heddle.json': { aspects: [entry] } });

    it(`lets an import cycle call a function early, under ${way}`, () => {
      const dir = appOf({
        'app.mjs': `import './early.mjs';
          export function greet(name) { const wrap = () => '<' + name + '>'; return wrap(); }
          export default function () { return 'default'; }
          import self from './app.mjs';
          console.log(greet('late'), self.name);`,
        'early.mjs': `import unnamed, { greet } from './app.mjs';
          console.log(greet('early'), unnamed());`,
      });
      const result = runUnchanged(dir, { args: ['app.mjs'] });
      expect(callsIn(dir, result)).to.include.members(['app.greet', 'app.wrap']);
    });

    it(`counts a call once where the agent is loaded twice, under ${way}`, () => {
      const dir = appOf({ 'app.mjs': `function one() { return 1; }\nconsole.log(one());` });
      const result = runUnchanged(dir, { args: ['app.mjs'], agent: ['--require', AGENT, '--import', AGENT] });
      expect(callsIn(dir, result)).to.deep.equal(['app.one']);
    });

    it(`leaves a file that uses Heddle's own name as it is, and says so, under ${way}`, () => {
      const dir = appOf({ 'app.js': `function one($heddle, $heddle_call) { return $heddle; }\nconsole.log(one(1));` });
      expect(runUnchanged(dir).messages.join()).to.include('it uses the name $heddle');
    });
  }
});
