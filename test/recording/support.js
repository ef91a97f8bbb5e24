const fs = require('node:fs');
const path = require('node:path');
const { Writer } = require('../../dist/recording/writer.js');
const { PROJECT, createApp, run } = require('../support/app.js');

const ORIGIN = Date.UTC(2030, 0, 2, 3, 4, 5);

function json(value) {
  return value === undefined ? undefined : JSON.stringify(value);
}

/** `call('a.B.c', start, end, [children], {args, result, error})`; an `end` of null never comes. */
function call(name, start, end, children = [], values = {}) {
  return { name, start, end, children, ...values };
}

/** The beginnings and ends of these trees in the order of time, or with `byTree` one tree after another. */
function eventsOf(roots, byTree) {
  const signatures = new Map();
  const trees = roots.map((root) => {
    const events = [];
    const visit = ({ name, start, end, children, args, result, error }, parent) => {
      if (!signatures.has(name)) {
        const file = path.join(process.cwd(), 'src', `${name.split('.').at(-2)}.js`);
        signatures.set(name, { id: signatures.size, fullName: name, file, line: signatures.size + 1 });
      }
      const values = { args: json(args), outcome: json(error ?? result), hasFailed: error !== undefined };
      const written = { signature: signatures.get(name), parent, start, end, ...values, id: 0, part: 0 };
      events.push({ kind: 'begin', time: start, written });
      for (const child of children) visit(child, written);
      if (end !== null) events.push({ kind: 'end', time: end, written });
    };
    visit(root, undefined);
    return events;
  });
  const sorted = (events) => events.sort((a, b) => a.time - b.time);
  return byTree ? trees.flatMap(sorted) : sorted(trees.flat());
}

/** Records these trees with the real writer, and gives the folder. */
function record(roots, { dir = path.join(createApp({}), 'traces'), maxSize = 1e9, byTree = false } = {}) {
  const writer = new Writer({ dir, maxSize, origin: () => ORIGIN });
  const events = eventsOf(roots, byTree);
  for (const { kind, written } of events) writer[kind](written);
  writer.stop(events.reduce((latest, { time }) => Math.max(latest, time), 0));
  writer.spool.close();
  return dir;
}

function filesIn(dir) {
  return fs
    .readdirSync(dir)
    .sort()
    .map((name) => path.join(dir, name));
}

function heddle(args, { cwd = PROJECT, env } = {}) {
  return run(cwd, { agent: false, args: [path.join(PROJECT, 'dist/cli/main.js'), ...args], env });
}

function jsonLines(text) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** A request with an N+1 query, one that fails, one with parallel and late calls, and one that hangs. */
function shop() {
  const lookUps = Array.from({ length: 40 }, (_, index) => {
    const start = 10 + 2 * index;
    const query = call('db.Pool.query', start + 0.25, start + 1.75);
    return call('repo.Customers.find', start, start + 2, [query], { args: [index], result: { id: index } });
  });
  const error = { name: 'RangeError', message: 'no customer 999' };
  const loads = [1, 2, 3].map((index) => call('repo.Widgets.load', 201, 201 + 4 * index));
  return [
    call('web.Orders.list', 0, 100, [call('repo.Orders.all', 1, 9), ...lookUps]),
    call('web.Customers.get', 20, 25, [call('repo.Customers.find', 21, 24, [], { args: [999], error })], { error }),
    call('web.Dashboard.show', 200, 220, [...loads, call('jobs.Audit.write', 230, 232)]),
    call('web.Feed.poll', 222, null),
  ];
}

const HOSTILE = '</script><img src=x onerror="document.title=1"><!--\u001b[2J\u009b\n\u202e';

function hostile() {
  const values = { args: [HOSTILE, { [HOSTILE]: 1 }], error: { name: HOSTILE, message: HOSTILE } };
  return [call(`evil.${HOSTILE}.run`, 0, 2, [call('__proto__.constructor', 0, 1, [], { result: HOSTILE })], values)];
}

module.exports = { HOSTILE, ORIGIN, call, filesIn, heddle, hostile, jsonLines, record, shop };
