const { expect } = require('chai');
const { run, writeFiles } = require('../support/app.js');

const RECORDER = `module.exports = ({ id }) => ({
  before({ signature }) {
    const type = signature.declaringTypeName.split('.').pop();
    process._rawDebug('> ' + id + ' ' + (globalThis.step ? globalThis.step + '>' : '') + type + '.' + signature.name);
  },
});`;

const TSX = ['--import', 'tsx'];

/** Runs the app once, with an entry per pointcut. `hitsOf(pointcut)` lists `Type.method` for each advised call. */
function select(dir, pointcuts, args, config = {}) {
  const aspects = pointcuts.map((pointcut, id) => ({ use: './recorder.cjs', pointcut, options: { id } }));
  writeFiles(dir, { 'recorder.cjs': RECORDER, 'heddle.json': { ...config, aspects } });
  const result = run(dir, { args });
  expect(result.status, result.stderr.slice(-2000)).to.equal(0);
  const hits = pointcuts.map(() => []);
  for (const [id, call] of result.hits.map((hit) => hit.split(' '))) hits[id].push(call);
  return { ...result, hitsOf: (pointcut) => hits[pointcuts.indexOf(pointcut)] };
}

/** Asserts a table from pointcuts to their hits, which are parted by spaces. */
function expectSelections(dir, table, args, config) {
  const pointcuts = Object.keys(table);
  const result = select(dir, pointcuts, args, config);
  expect(Object.fromEntries(pointcuts.map((one) => [one, result.hitsOf(one).join(' ')]))).to.deep.equal(table);
  return result;
}

module.exports = { TSX, expectSelections, select };
