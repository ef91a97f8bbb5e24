// Makes recordings from trees whose times are exact.
const path = require('node:path');
const { diagnose } = require('../../dist/analysis/diagnosis.js');
const { openRecording } = require('../../dist/recording/recording.js');
const { Writer } = require('../../dist/recording/writer.js');
const { createApp } = require('../support/app.js');

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** Times count from the root's beginning, and an `end` of null never comes. `more`: running, error, later, args, line, file. */
const call = (name, start, end, children = [], more = {}) => ({ name, start, end, children, running: 0, ...more });

const query = (name, start, end, { error, ...fields } = {}) =>
  call(name, start, end, [], { error, details: { kind: 'query', name, system: 'postgresql', ...fields } });

const outgoing = (name, start, end, status = 200) =>
  call(name, start, end, [], { details: { kind: 'http', name, status } });

/** `samples` are `[start, duration, ...frames]`, with the innermost frame first. */
function request(name, end, children = [], { samples, ...fields } = {}) {
  const details = { kind: 'request', name, url: name.split(' ')[1], status: end === null ? undefined : 200, ...fields };
  return call(name, 0, end, children, { details, samples });
}

const frame = {
  app: (name, line = 1) => ({ kind: 'app', name, line }),
  library: (name, library) => ({ kind: 'library', name, file: `/lib/${library}.js`, line: 1, package: library }),
  node: (name, file = 'node:fs') => ({ kind: 'node', name, file, line: 1 }),
  engine: (name) => ({ kind: 'engine', name, file: '', line: 0 }),
};

/** `count` roots, one after another, of what `make` gives for each index. */
const repeat = (count, make, every = 2000) => range(count).map((index) => ({ ...make(index), at: index * every }));

/** `count` children, one after another, each made from its beginning and end. */
const rounds = (count, length, make, from = 0) =>
  range(count).map((index) => make(from + index * length, from + (index + 1) * length, index));

/**
 * Gives the folder. A root begins at its `at`. By default, a function is in `app.js`, whose text is `source`.
 * On a machine with a `load` of 5, the profiler sees a fifth of each sample's time.
 */
function record(roots, { source, muted = [], until = 0, load = 1 } = {}) {
  const app = createApp(source === undefined ? {} : { 'app.js': source });
  const file = path.join(app, 'app.js');
  const writer = new Writer({ dir: path.join(app, 'traces'), maxSize: 1e9, origin: () => 0 });
  const signatures = new Map();
  const signatureOf = (name, line = 1, base = 'app.js') =>
    signatures.get(name) ??
    signatures.set(name, { id: signatures.size, fullName: name, file: path.join(app, base), line }).get(name);
  const events = [];

  function visit({ name, start, end, children, details, line, error, args, samples = [], ...more }, parent, at) {
    const callers = details?.callers?.map((caller) => ({ ...caller, file }));
    const written = {
      ...more,
      signature: details ? undefined : signatureOf(name, line, more.file),
      details: details && { ...details, ...(callers && { file, line: callers[0].line, callers }) },
      parent,
      start: at + start,
      end: at + end,
      args: args && JSON.stringify(args),
      outcome: error && JSON.stringify({ name: 'Error', message: error }),
      hasFailed: error !== undefined,
      id: 0,
      part: 0,
    };
    events.push([written.start, () => writer.begin(written)]);
    for (const child of children) visit(child, written, at);
    if (end !== null) events.push([written.end, () => writer.end(written)]);
    for (const [from, duration, ...stack] of samples) {
      const frames = stack.map((one) => ({ file, ...one }));
      const observed = duration / load;
      const write = () => writer.sample({ rootId: written.id, start: at + from, duration, observed, frames });
      events.push([at + from + duration + 500, write]);
    }
  }

  for (const root of roots) visit(root, undefined, root.at ?? 0);
  for (const [, write] of events.sort((a, b) => a[0] - b[0])) write();
  for (const name of muted) writer.mute(signatureOf(name));
  writer.stop(Math.max(until, ...roots.map(({ at = 0, end }) => at + end)));
  writer.spool.close();
  return path.join(app, 'traces');
}

const diagnosisOf = (roots, options) => diagnose(openRecording(record(roots, options)));
const findingsOf = (roots, options) => diagnosisOf(roots, options).findings;
/** `n+1 app.list` for each finding. */
const verdictsOf = (roots, options) => findingsOf(roots, options).map((one) => `${one.kind} ${one.function}`);

module.exports = {
  call,
  diagnosisOf,
  findingsOf,
  frame,
  outgoing,
  query,
  range,
  record,
  repeat,
  request,
  rounds,
  verdictsOf,
};
