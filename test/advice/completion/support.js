const { nodesIn } = require('../../boundaries/support.js');
const { createApp, runUnchanged } = require('../../support/app.js');

const ALL_KINDS = ['promise', 'callback', 'thenable', 'iterator', 'observable', 'stream'];

/** Tells of each end, with the step that the app has reached by then. */
const ENDS = `const tell = ({ signature }, text) => process._rawDebug('> ' + signature.name + ' ' + text + ' at ' + globalThis.step);
exports.afterReturning = (joinPoint, result) => tell(joinPoint, 'gave ' + (typeof result === 'object' ? 'object' : result));
exports.afterThrowing = (joinPoint, error) => tell(joinPoint, 'threw ' + error.message);`;

/** Runs the cases one after another. Each is a name and the text of an `async` function's body. */
function appOf(cases) {
  const steps = Object.entries(cases).map(
    ([name, { app }]) => `await attempt(${JSON.stringify(name)}, async () => {\n${app}\n});`,
  );
  return `const lib = require('./lib.js');
const turn = () => new Promise((resolve) => setImmediate(resolve));
process.on('unhandledRejection', (error) => console.log('unhandled', error.message));
process.on('uncaughtException', (error) => console.log('uncaught', error.message));
async function attempt(name, work) {
  process._rawDebug('> # ' + name);
  globalThis.step = 'start';
  await work().catch((error) => console.log('caught', error.message));
  await new Promise((resolve) => setTimeout(resolve, 2));
  await turn();
}
(async () => {
${steps.join('\n')}
console.log('finished');
})();`;
}

/** Runs the cases with and without the agent, under an after-advice and `trace`. `ends` has the advice's lines by case. */
function runCases(lib, cases, completion = ALL_KINDS) {
  const pointcut = 'within(lib) && !execution(* work(..)) && !execution(* later(..))';
  const aspects = [
    { use: './ends.cjs', pointcut, completion },
    { use: 'trace', pointcut: 'within(lib) && !execution(* later(..))', completion },
  ];
  const files = { 'lib.js': lib, 'app.js': appOf(cases), 'ends.cjs': ENDS, 'heddle.json': { aspects } };
  const dir = createApp(files, ['rxjs']);
  const outcome = runUnchanged(dir);
  const ends = {};
  let current;
  for (const hit of outcome.hits) {
    if (hit.startsWith('# ')) current = ends[hit.slice(2)] = [];
    else current.push(hit);
  }
  return { ...outcome, ends, nodes: nodesIn(dir) };
}

module.exports = { ALL_KINDS, runCases };
