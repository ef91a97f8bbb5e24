// What one call costs under each kind of advice.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const { bestOf, folderOf, heddleJson, row } = require('./support/harness.js');
const { APPMAP_CONFIG, installPeers } = require('./support/peers.js');

const CLASSES = 200;
const pointcut = 'within(Service*)';

const dir = folderOf({
  'app.js': fs.readFileSync(path.join(__dirname, 'support/calls-app.js'), 'utf8'),
  'src/classes.js': `module.exports = [${Array.from({ length: CLASSES }, (_, n) => `class Service${n} { work(a) { return a + ${n}; } async later(a) { return a + ${n}; } }`).join(',\n')}];`,
  'appmap.yml': APPMAP_CONFIG,
  'before.js': `const seen = (globalThis.seen ??= { calls: 0, sum: 0 }); exports.before = (jp) => { seen.calls++; seen.sum ^= jp.args[0]; };`,
  'around.js': `const seen = (globalThis.seen ??= { calls: 0, sum: 0 }); exports.around = (jp) => { seen.calls++; return jp.proceed(); };`,
});

const advised =
  (times) =>
  ({ calls, made }) =>
    assert.equal(calls, made * times);

/** Checks a count in what a tracer wrote, and clears that away. */
const wrote =
  (name, count, expected = (made) => made) =>
  ({ made }) => {
    assert.equal(count(path.join(dir, name)), expected(made));
    fs.rmSync(path.join(dir, name), { recursive: true });
  };
const totalOf = ({ methods }) => methods.reduce((sum, { calls }) => sum + calls, 0);
const recorded = (folder) => totalOf(heddleJson('top', folder));

const returnsLogged = (file) => fs.readFileSync(file, 'utf8').match(/^<-- /gm).length;
function returnsMapped(folder) {
  const [file] = fs.readdirSync(path.join(folder, 'process'));
  const { events } = JSON.parse(fs.readFileSync(path.join(folder, 'process', file)));
  return events.filter(({ event }) => event === 'return').length;
}

const peer = (name, kind, count, check = advised(1)) => ({
  args: [name, kind, count, installPeers()],
  check,
});
const heddle = (entries, kind, count, check, setUp = 'none') => ({
  ...peer(setUp, kind, count, check),
  config: { include: ['src'], aspects: entries.map((entry) => ({ pointcut, ...entry })) },
});

exports.advice = (node, major, rounds) => {
  const count = 6e6;
  const best = bestOf(rounds, node, dir, {
    plain: peer('none', 'sync', count, advised(0)),
    handBefore: peer('hand-before', 'sync', count),
    before: heddle([{ use: './before.js' }], 'sync', count),
    tsAspect: peer('ts-aspect', 'sync', count / 3),
    aspectJsBefore: peer('aspect.js-before', 'sync', count / 3),
    handAround: peer('hand-around', 'sync', count),
    around: heddle([{ use: './around.js' }], 'sync', count),
    meld: peer('meld', 'sync', count / 3),
    aspectJsAround: peer('aspect.js-around', 'sync', count / 3),
    five: heddle(
      ['before', 'around', 'before', 'around', 'before'].map((name) => ({ use: `./${name}.js` })),
      'sync',
      count / 3,
      advised(5),
    ),
    disabled: heddle([{ use: './before.js', enabled: false }], 'sync', count, advised(0)),
  });
  const byHand = (cost, limit) => ({ peer: cost, peerName: 'a hand-written wrapper', limit });
  row('a plain call', best.plain, 'ns');
  row('before, reading an argument', best.before, 'ns', byHand(best.handBefore, 1.15));
  row('  the same with ts-aspect', best.tsAspect, 'ns', byHand(best.handBefore));
  row('  the same with aspect.js', best.aspectJsBefore, 'ns', byHand(best.handBefore));
  row('around with proceed()', best.around, 'ns', byHand(best.handAround, 1.4));
  row('  the same with meld', best.meld, 'ns', byHand(best.handAround));
  row('  the same with aspect.js', best.aspectJsAround, 'ns', byHand(best.handAround));
  row('five aspects on one method', best.five, 'ns', byHand(best.handAround, 5));
  row('a disabled entry', best.disabled, 'ns', byHand(best.handAround));
};

exports.builtIns = (node, major, rounds) => {
  const count = 4e5;
  const trace = [{ use: 'trace' }];
  const lines = (file) => fs.readFileSync(file, 'utf8').split('\n').length - 1;
  const best = bestOf(rounds, node, dir, {
    span: peer('span', 'sync', count),
    trace: heddle(trace, 'sync', count, wrote('heddle-traces', recorded)),
    njstrace: peer('njstrace', 'sync', count / 10, wrote('njstrace.log', returnsLogged)),
    appmap: peer('appmap-node', 'sync', count / 20, wrote('appmap', returnsMapped)),
    asyncSpan: peer('span', 'async', count),
    asyncTrace: heddle(trace, 'async', count, wrote('heddle-traces', recorded)),
    awaits: peer('none', 'awaits', count * 10, advised(0)),
    tracedAwaits: heddle(
      trace,
      'awaits',
      count * 10,
      wrote('heddle-traces', recorded, () => 1),
    ),
    stats: heddle(
      [{ use: 'stats', options: { file: 'stats.json' } }],
      'sync',
      count,
      wrote('stats.json', (file) => totalOf(JSON.parse(fs.readFileSync(file)))),
    ),
    log: heddle([{ use: 'log', options: { file: 'calls.log' } }], 'sync', count / 4, wrote('calls.log', lines)),
    otel: heddle([{ use: 'otel' }], 'sync', count, advised(1), 'sdk'),
  });
  const bySpan = (cost, limit) => ({ peer: cost, peerName: 'an OpenTelemetry SDK span', limit });
  row('trace, a synchronous call', best.trace, 'ns', bySpan(best.span, major < 24 ? 0.17 : 0.22));
  row('  the same with njstrace', best.njstrace, 'ns', bySpan(best.span));
  row('  the same with appmap-node, which records values', best.appmap, 'ns', bySpan(best.span));
  row('trace, an async call', best.asyncTrace, 'ns', bySpan(best.asyncSpan, 0.3));
  row('an untraced await while trace is on', best.tracedAwaits, 'ns', {
    peer: best.awaits,
    peerName: 'the plain run',
    limit: major < 24 ? undefined : 1.2,
  });
  for (const name of ['stats', 'log', 'otel']) row(`${name}, a synchronous call`, best[name], 'ns', bySpan(best.span));
};
