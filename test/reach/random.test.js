const { expect } = require('chai');
const fc = require('fast-check');
const { EVERY_KIND } = require('../instrument/support.js');
const { OWN_SDK_PACKAGES, ownSdk } = require('../otel/support.js');
const { createApp, runUnchanged } = require('../support/app.js');
const { flows, programs } = require('./random-programs.js');

/** To try other programs: `SEED=7 npx mocha test/reach/random.test.js -g "every kind"`. */
const SEED = Number(process.env.SEED ?? 4);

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
    try { leaf()?.next?.() } catch {}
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

const FAULT = /cannot edit|cannot weave all|matched nothing/;

/** A function in a field such as `[k] = () => {}` is not reached. */
function hasComputedField(text) {
  return /[^o]\[k\]=/.test(text.replace(/\s|\/[*].*?[*]\//g, ''));
}

/** Each is an entry that adds one to the global `advised` for each call. */
const COUNTING = {
  probes: { use: 'otel' },
  shells: { use: './pass.js' },
};

/** Runs programs with and without an entry on every kind of join point, and gives what the driver says on stderr. */
function runWithEveryKind(driver, texts, entry, watch) {
  const provider = 'spanProcessors: [{ onStart() { globalThis.advised++; open++; }, onEnd() { open--; } }]';
  const rest = `var open = 0; process.on('exit', () => open === 0 || process._rawDebug('> ' + open + ' never ended'));`;
  const aspects = [{ ...entry, pointcut: 'execution(* *(..))', joinPoints: EVERY_KIND }];
  const files = {
    ...Object.fromEntries(texts.map((text, index) => [`p${index}.js`, text])),
    'app.js': `require('./tracing.js');\n${driver}`,
    'tracing.js': ownSdk({ provider, rest }),
    'pass.js': 'exports.around = (joinPoint) => (globalThis.advised++, joinPoint.proceed());',
    'heddle.json': { watch, include: ['p*.js'], exclude: ['pass.js'], aspects },
  };
  const { hits, messages } = runUnchanged(createApp(files, OWN_SDK_PACKAGES), { args: ['app.js', `${texts.length}`] });
  expect(messages.filter((line) => FAULT.test(line))).to.deep.equal([]);
  return hits;
}

/**
 * Prints each value that a program shows, with the number of microtasks that have passed. On stderr it says how many
 * calls the program made and how many were advised, and where the active span is not that of the running function.
 */
const FLOW_DRIVER = `
const { trace } = require('@opentelemetry/api');
let [index, tick, calls, owners] = [-1, 0, 0, new Map()];
const ownerOf = (context) => owners.get(context?.spanId) ?? 0;
const show = (value) => console.log(index, tick, value instanceof Error ? value.name : JSON.stringify(value));
const check = (found, wanted) => owners.size === 0 || found === wanted || process._rawDebug('> p' + index + ' is in ' + found + ' and not ' + wanted);
globalThis.ran = (id, outer) => {
  calls++;
  const span = trace.getActiveSpan();
  if (span) owners.set(span.spanContext().spanId, id);
  check(ownerOf(span?.parentSpanContext), outer);
};
globalThis.see = (id, value) => {
  check(ownerOf(trace.getActiveSpan()?.spanContext()), id);
  show(value);
  if (value instanceof Promise) value.then(show, show);
  return value;
};
globalThis.call = (fn) => fn({});
globalThis.soon = () => Promise.resolve('soon').then();
globalThis.failing = () => Promise.reject('failed').then();
globalThis.thenable = () => ({ then: (resolve) => resolve(show('then')) });
globalThis.drive = (steps, second) => {
  for (const method of ['next', second, ...Array(20).fill('next')]) {
    const step = steps[method](method);
    if (step instanceof Promise) step.then(({ done, value }) => (done && value === undefined) || show(value), show);
    else if (!step.done) show(step);
  }
};
process.on('unhandledRejection', () => {});
process.on('beforeExit', function next() {
  if (index >= 0) process._rawDebug('> p' + index + ' ' + calls + ' ' + advised);
  if (++index === Number(process.argv[2])) return process.off('beforeExit', next);
  [tick, calls, globalThis.advised] = [0, 0, 0];
  setImmediate(async () => {
    try { require('./p' + index + '.js') } catch (error) { show(error) }
    while (tick < 60) await tick++;
  });
});`;

describe('random programs with every kind of join point', () => {
  for (const [way, entry] of Object.entries(COUNTING)) {
    it(`cannot tell how their functions are made, under ${way}`, () => {
      const texts = fc.sample(programs, { seed: SEED, numRuns: 200 }).map((text) => `${text}\n;see(o)`);
      const hits = runWithEveryKind(DRIVER, texts, entry, false);
      expect(hits).to.have.length.above(20);
      const missed = hits.filter((hit) => !hit.endsWith(' 1')).map((hit) => `${hit}: ${texts[parseInt(hit.slice(1))]}`);
      expect(missed.filter((line) => !(/^p\d+ 0/.test(line) && hasComputedField(line)))).to.deep.equal([]);
    });

    it(`cannot tell how their functions run, wait and end, under ${way}`, () => {
      const texts = fc.sample(flows, { seed: SEED, numRuns: 150 });
      const hits = runWithEveryKind(FLOW_DRIVER, texts, entry, SEED % 2 === 1);
      const wrong = hits.filter((hit) => !/^p\d+ ([1-9]\d*) \1$/.test(hit));
      expect(wrong.map((hit) => `${hit}: ${texts[parseInt(hit.slice(1))]}`)).to.deep.equal([]);
      expect(hits).to.have.length(texts.length);
    });
  }
});
