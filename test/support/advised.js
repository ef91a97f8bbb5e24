const { expect } = require('chai');
const { createApp, run } = require('./app.js');

/**
 * Runs an app under aspects, each a module's text or `[text, entry]`, on every method that is not named `main`.
 * Gives the run, with `lines` of its stdout.
 */
function advise(app, ...aspects) {
  const parts = aspects.map((aspect) => [aspect].flat());
  const files = Object.fromEntries(parts.map(([text], index) => [`aspect-${index}.js`, text]));
  const entries = parts.map(([, entry], index) => ({
    use: `./aspect-${index}.js`,
    pointcut: '!execution(* main())',
    ...entry,
  }));
  const result = run(createApp({ 'app.js': app, ...files, 'heddle.json': { aspects: entries } }));
  return { ...result, lines: result.stdout.split('\n').slice(0, -1) };
}

/** The lines that such a run prints, which must end well and with no message. */
function linesOf(app, ...aspects) {
  const { status, stderr, lines } = advise(app, ...aspects);
  expect([status, stderr]).to.deep.equal([0, '']);
  return lines;
}

module.exports = { advise, linesOf };
