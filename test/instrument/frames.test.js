const { expect } = require('chai');
const { OWN_SDK_PACKAGES, ownSdk } = require('../otel/support.js');
const { createApp, run } = require('../support/app.js');
const { EVERY_KIND } = require('./support.js');

/** Prints stack traces as lists of frames. Columns move on an edited line, so they are left out. */
const STACKS = `Error.stackTraceLimit = Infinity;
const lib = require('./lib.js');
const framesOf = ({ stack }) => stack.split('\\n').slice(1).map((line) => line.trim().replace(/:\\d+(\\)?)$/, '$1'));
setImmediate(async function main() {
  const stacks = {};
  for (const name of Object.keys(lib)) {
    await null;
    try { await lib[name](); } catch (error) { stacks[name] = framesOf(error); }
  }
  console.log(JSON.stringify(stacks));
});`;

const EVERY_FORM = `function fail() { throw new Error(); }
async function failLater() { await null; fail(); }
class Base { constructor() { this.size; } get size() { return this.#check(); } #check() { Base.check(); } static check() { fail(); } }
class Box extends Base { constructor() { super(); } }
const tools = { run(work) { return work(); } };
function* steps() { yield fail(); }
async function* rows() { yield await failLater(); }
async function give() { await null; return failLater(); }
function pass() { return failLater(); }
exports.members = () => new Box();
exports.closures = function () { const named = () => fail(); tools.run(() => tools.run(named)); };
exports.generators = () => [...(function* () { yield* steps(); })()];
exports.awaited = async () => { await failLater(); };
exports.adopted = async () => { await give(); };
exports.passed = async () => { await pass(); };
exports.passedAndAdopted = async () => { await (async () => pass())(); };
exports.combined = async () => { await Promise.all([failLater()]); };
exports.looped = async () => { for await (const row of rows()); };
exports.cleanedUp = async () => { try { return pass(); } finally { tools.run(Boolean); } };
exports.awaitedAndCleanedUp = async () => { try { await pass(); } finally { tools.run(Boolean); } };
exports.awaitedThenable = async () => { await { then: fail }; };`;

/** Prints how deep each function recurses. */
const DEPTHS = `const lib = require('./lib.js');
const depths = {};
for (const name of Object.keys(lib)) {
  const counter = { depth: 0 };
  try { lib[name](counter); } catch { depths[name] = counter.depth; }
}
console.log(JSON.stringify(depths));`;

const RECURSIVE = `function plain(counter) { counter.depth++; return plain(counter) + 1; }
class Tree { walk(counter) { counter.depth++; return this.walk(counter); } }
exports.plain = plain;
exports.method = (counter) => new Tree().walk(counter);
exports.closure = (counter) => { const again = () => { counter.depth++; again(); }; again(); };`;

/** An SDK that counts its spans in place of printing them. */
const QUIET_SDK = ownSdk({
  provider: 'spanProcessors: [{ onStart() {}, onEnd() { globalThis.spans = (globalThis.spans ?? 0) + 1; } }]',
  rest: `process.on('exit', () => process._rawDebug('spans: ' + globalThis.spans));`,
});

/** The plain and the woven run of an app, each with what it printed as JSON. */
function runBoth(app, lib, entry, files = {}) {
  const aspects = [{ pointcut: 'file("lib.js")', joinPoints: EVERY_KIND, ...entry }];
  const all = { 'app.js': app, 'lib.js': lib, 'tracing.js': QUIET_SDK, 'heddle.json': { aspects }, ...files };
  const dir = createApp(all, OWN_SDK_PACKAGES);
  const args = entry.use === 'otel' ? ['--require', './tracing.js', 'app.js'] : ['app.js'];
  const [plain, woven] = [run(dir, { args, agent: false }), run(dir, { args })];
  return { plain: JSON.parse(plain.stdout), woven: JSON.parse(woven.stdout), stderr: woven.stderr };
}

describe('the stack under probes', () => {
  for (const [use, options, proof] of [
    ['trace', { print: true }, /lib\./],
    ['stats', {}, /lib\./],
    ['otel', {}, /spans: \d/],
  ]) {
    it(`has exactly the app's frames under ${use}`, () => {
      const { plain, woven, stderr } = runBoth(STACKS, EVERY_FORM, { use, options });
      expect(Object.keys(plain)).to.have.length(12);
      expect(plain.awaited.join()).to.include('main');
      expect(woven).to.deep.equal(plain);
      expect(stderr).to.match(proof);
    });

    it(`reaches half its depth or more under ${use}`, () => {
      const { plain, woven } = runBoth(DEPTHS, RECURSIVE, { use });
      for (const name of ['plain', 'method', 'closure']) expect(woven[name] / plain[name], name).to.be.within(0.5, 0.9);
    });
  }
});

describe('the stack under a shell', () => {
  const ONE_CALL = `exports.plain = () => { throw new Error(); };
    exports.async = async () => { throw new Error(); };
    exports.method = Reflect.apply.bind(null, class { run() { throw new Error(); } }.prototype.run, {}, []);
    exports.made = Reflect.construct.bind(null, class Made { constructor() { throw new Error(); } }, []);`;
  const adviceOf = (...kinds) => kinds.map((kind) => `exports.${kind} = () => {};`).join('\n');

  // A constructor has no shell to run an `around` itself, and its `proceed` must also see that it runs only once.
  for (const [name, most, advice, mostForConstructor = most] of [
    ['log', 2],
    ['before', 2, adviceOf('before')],
    ['the after-advices', 2, adviceOf('afterReturning', 'afterThrowing', 'after')],
    ['before with after', 2, adviceOf('before', 'after')],
    ['around', 3, 'exports.around = (joinPoint) => joinPoint.proceed();', 5],
  ]) {
    it(`has at most ${most} more frames for ${name}`, () => {
      const entry = { use: advice ? './advice.js' : 'log' };
      const { plain, woven } = runBoth(STACKS, ONE_CALL, entry, { 'advice.js': advice ?? '' });
      const addedTo = (form) => woven[form].length - plain[form].length;
      for (const form of ['plain', 'async', 'method'])
        expect(addedTo(form), woven[form].join('\n')).to.be.within(1, most);
      expect(addedTo('made'), woven.made.join('\n')).to.be.within(1, mostForConstructor);
    });
  }
});
