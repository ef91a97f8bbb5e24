const { expect } = require('chai');
const { OWN_SDK_PACKAGES, ownSdk, printedSpans, runWithSdk } = require('../otel/support.js');
const { heddle, jsonLines } = require('../recording/support.js');
const { createApp, run } = require('../support/app.js');
const { EVERY_KIND } = require('./support.js');

/** Each is `[behaviour, trees, text]`. In `a(b c!)`, `a` has called `b` and `c`, and `c` has thrown. */
const CASES = [
  [
    'a call keeps its children across await, and gives its caller the context back',
    'main(work(a b) c d)',
    `async function work() { a(); await turn(); b(); }
    async function main() { const working = work(); c(); await working; d(); }
    main();`,
  ],
  [
    'interleaved calls keep their own children',
    'one(a a a) two(b b b) c',
    `async function one() { a(); await null; a(); await turn(); a(); }
    async function two() { b(); await null; b(); await turn(); b(); }
    one();
    two();
    Promise.resolve().then(c);`,
  ],
  [
    'catch and finally belong to their call',
    'main(work(fail! a fail! b c) d)',
    `async function fail() { await turn(); throw new Error(); }
    async function work() {
      try { await fail(); } catch { a(); }
      try { try { await fail(); } finally { b(); } } catch ({ message }) { c(); }
    }
    function main() { work(); d(); }
    main();`,
  ],
  [
    'timers, ticks and promise callbacks belong to the call that set them up',
    'main(work(a b c) d)',
    `async function work() { process.nextTick(a); await null; turn().then(b); setTimeout(setImmediate, 1, c); }
    function main() { work(); d(); }
    main();`,
  ],
  [
    'a lazy thenable starts in the call that awaits or returns it',
    'main(wait(then(a)) give(then(a)) b)',
    `const query = { then(resolve) { a(); setImmediate(resolve); } };
    async function wait() { await query; }
    async function give() { return query; }
    async function main() { await wait(); await give(); b(); }
    main();`,
  ],
  [
    'a call fails with the promise that it returns',
    'main(give!(plain!) plain! plain! a)',
    `function plain() { return turn().then(Promise.reject.bind(Promise)); }
    async function give() { return plain(); }
    async function main() {
      await give().catch(Boolean);
      try { await plain(); } catch (error) {}
      try { await plain(); } catch {}
      a();
    }
    main();`,
  ],
  [
    'a call that was returned is not ended by what a finally awaits',
    'main!(plain! a)',
    `function plain() { return turn().then(Promise.reject.bind(Promise)); }
    async function main() { try { return plain(); } finally { await null; a(); } }
    main().catch(Boolean);`,
  ],
  [
    'a generator has its own children, and not those of its consumer',
    'main(outer(a inner(b b) a) c c d)',
    `function* inner() { b(); yield; b(); }
    function* outer() { a(); yield; yield* inner(); a(); }
    function main() { for (const step of outer()) c(); d(); }
    main();`,
  ],
  [
    'a generator that is thrown into or left early cleans up in its own call',
    'main(steps!(a) b steps(a) c)',
    `function* steps() { try { yield; } finally { a(); } }
    function main() {
      const thrown = steps();
      thrown.next();
      try { thrown.throw(new Error()); } catch { b(); }
      for (const step of steps()) break;
      c();
    }
    main();`,
  ],
  [
    'a generator that another consumer has taken over adopts no other generator',
    'main(first(outer(inner(a))) second(other(b)))',
    `function* inner() { yield; a(); yield; }
    function* other() { b(); }
    function* outer() { yield* inner(); }
    function first(steps) { steps.next(); }
    function second(steps) { steps.next(); other().next(); }
    function main() { const steps = outer(); first(steps); second(steps); steps.next(); }
    main();`,
  ],
  [
    'a generator that passes on a list adopts no other generator',
    'main(outer other(b))',
    `function* outer() { yield* [1, 2]; }
    function* other() { b(); }
    function main() { const steps = outer(); steps.next(); other().next(); [...steps]; }
    main();`,
  ],
  [
    'for await holds its generator and its body',
    'main(work(rows(a a a) b b c) d)',
    `async function* rows() { try { a(); yield; await turn(); a(); yield; } finally { await turn(); a(); } }
    async function work() { let count = 0; for await (const row of rows()) { b(); if (++count === 2) break; } c(); }
    function main() { work(); d(); }
    main();`,
  ],
  [
    'for await over a stream does not take the calls that its caller makes meanwhile',
    'main(work(a b) steps(c))',
    `const stream = require('node:stream').Readable.from([1]);
    async function work() { for await (const row of stream) a(); b(); }
    function* steps() { c(); }
    function main() { work(); steps().next(); }
    main();`,
  ],
  [
    'for await holds the steps of an iterator that is written by hand',
    'main(work(next(a) b next(a) c) d)',
    `let count = 0;
    const pages = { [Symbol.asyncIterator]: Object.prototype.valueOf, async next() { a(); return { done: count++ > 0 }; } };
    async function work() { for await (const page of pages) b(); c(); }
    function main() { work(); d(); }
    main();`,
  ],
  [
    'async generators nest through for await and yield*',
    'main(outer(middle(inner(a a) b b)) c c)',
    `async function* inner() { a(); yield; await turn(); a(); yield; }
    async function* middle() { for await (const row of inner()) { b(); yield; } }
    async function* outer() { yield* middle(); }
    async function main() { for await (const row of outer()) c(); }
    main();`,
  ],
  [
    'a generator belongs to the call that iterates it, through a variable or an iterable',
    'main(work(rows(a)) list(iterator(b)) wrapped(iterator steps(c)))',
    `async function* rows() { a(); }
    function* steps() { c(); }
    const own = { *[Symbol.iterator]() { b(); } };
    const borrowed = { [Symbol.iterator]() { return steps(); } };
    async function work() { const all = rows(); for await (const row of all); }
    function* list() { yield* own; }
    function* wrapped() { yield* borrowed; }
    function main() { work(); [...list(), ...wrapped()]; }
    main();`,
  ],
  [
    'an async generator that has returned adopts no other generator',
    'main(done other(b))',
    `async function* done() { return 1; }
    function* other() { b(); }
    function main() { done().next(); other().next(); }
    main();`,
  ],
  [
    'constructors, accessors and closures are calls like any other',
    'main(new(new(a) b) get$size(c) inner(d))',
    `class Base { constructor() { a(); } get size() { return c(); } }
    class Box extends Base { constructor() { super(); b(); } }
    function main() { const inner = () => d(); new Box().size; inner(); }
    main();`,
  ],
];

const SHARED = `const turn = require('node:timers/promises').setImmediate;
  function a() {} function b() {} function c() {} function d() {}\n`;

const FILES = {
  ...Object.fromEntries(CASES.map(([, , text], index) => [`cases/n${index}/case.js`, SHARED + text])),
  'cases/secrets.js': `exports.plain = (user, password) => { throw new Error('no ' + password); };
    exports.later = async ({ token }) => { await null; throw new Error('no ' + token); };
    exports.promised = (secret) => Promise.reject(new Error('no ' + secret));
    exports.adopted = async (secret) => Promise.reject(new Error('no ' + secret));
    exports.steps = function* (apiKey) { yield; throw new Error('no ' + apiKey); };
    exports.changed = (password) => { const given = password; password = hash(); throw new Error('no ' + given); };
    exports.tied = function (password) { const given = arguments[0]; password = ''; throw new Error('no ' + given); };
    const hash = String;`,
  'app.js': `const secrets = require('./cases/secrets.js');
    const attempts = [
      () => secrets.plain('ann', 'swordfish1'),
      () => secrets.later({ token: 'swordfish2' }),
      () => secrets.promised('swordfish3'),
      () => secrets.adopted('swordfish4'),
      () => [...secrets.steps('swordfish5')],
      () => secrets.changed('swordfish6'),
      () => secrets.tied('swordfish7'),
    ];
    for (const attempt of attempts) Promise.resolve().then(attempt).catch(() => {});
    let next = 0;
    process.on('beforeExit', () => {
      if (next < ${CASES.length}) setImmediate(require, './cases/n' + next++ + '/case.js');
    });`,
};

function filesWith(use, options, more = {}) {
  const aspects = [{ use, pointcut: 'file("cases/**")', joinPoints: EVERY_KIND, options }];
  return { ...FILES, 'heddle.json': { aspects }, ...more };
}

/** Calls as `{ id, parent, name, error }`. */
function traced() {
  const dir = createApp(filesWith('trace', {}));
  expect(run(dir).status).to.equal(0);
  const calls = jsonLines(heddle(['export'], { cwd: dir }).stdout);
  return calls.map((call) => ({ ...call, error: call.error && (call.error.message ?? '') }));
}

function callOf({ spanId, parentSpanId, name, status }) {
  return { id: spanId, parent: parentSpanId || null, name, error: status?.code ? (status.message ?? '') : undefined };
}

function underOwnSdk(manager) {
  const register = `contextManager: new (require('@opentelemetry/context-async-hooks').${manager})().enable()`;
  const files = filesWith('otel', {}, { 'tracing.js': ownSdk({ register }) });
  const dir = createApp(files, [...OWN_SDK_PACKAGES, '@opentelemetry/context-async-hooks']);
  return printedSpans(run(dir, { args: ['--require', './tracing.js', 'app.js'] })).map(callOf);
}

const OBSERVERS = {
  trace: traced,
  "otel with Heddle's SDK": async () => (await runWithSdk(filesWith('otel', { sdk: true }))).spans.map(callOf),
  "otel with the app's AsyncLocalStorageContextManager": () => underOwnSdk('AsyncLocalStorageContextManager'),
  "otel with the app's AsyncHooksContextManager": () => underOwnSdk('AsyncHooksContextManager'),
};

/** Each call of the notation as the names from its root down, sorted, since spans do not keep the order of siblings. */
function pathsIn(trees) {
  const above = [];
  const paths = [];
  for (const [, name, mark] of trees.matchAll(/([\w$!]*)([() ]|$)/g)) {
    if (name) paths.push([...above, name].join(' > '));
    if (mark === '(') above.push(name);
    if (mark === ')') above.pop();
  }
  return paths.sort();
}

for (const [observer, record] of Object.entries(OBSERVERS)) {
  describe(`the trees of ${observer} under probes`, () => {
    let calls;
    before(async () => {
      calls = await record();
    });

    function pathOf({ name, parent, error, duration }) {
      const own = name.match(/[\w$]+/g).at(-1) + (error === undefined ? '' : '!') + (duration === null ? '?' : '');
      const above = calls.find(({ id }) => id === parent);
      return parent === null ? own : `${above ? pathOf(above) : '?'} > ${own}`;
    }

    for (const [index, [behaviour, trees]] of CASES.entries()) {
      it(behaviour, () => {
        const own = calls.filter(({ name }) => name.startsWith(`cases.n${index}.`));
        expect(own.map(pathOf).sort()).to.deep.equal(pathsIn(trees));
      });
    }

    it("a secret parameter is masked in an error's message", () => {
      const messages = calls.filter(({ name }) => name.startsWith('cases.secrets.')).map(({ error }) => error);
      expect(messages).to.have.length(7);
      for (const message of messages) expect(message).to.match(/^no (?!swordfish)/);
    });
  });
}
