// What the agent adds to starting and loading, in CPU time of the whole process.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const { bestOf, folderOf, row, runOnce } = require('./support/harness.js');
const { APPMAP_CONFIG, installPeers } = require('./support/peers.js');

// An exit listener that is added last runs after the agent's.
const REPORT = `process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  const heap = globalThis.gc ? (gc(), process.memoryUsage().heapUsed) : 0;
  const peak = process.resourceUsage().maxRSS / 1024;
  require('fs').writeSync(1, JSON.stringify({ cost: (user + system) / 1000, calls: globalThis.calls ?? 0, heap, peak }));
});`;
const ASPECT = `globalThis.calls = 0; exports.before = () => { globalThis.calls++; };`;
const METHODS = 10;

const advised =
  (count) =>
  ({ calls }) =>
    assert.equal(calls, count);
const on = (...pointcuts) => ({
  include: ['src'],
  aspects: pointcuts.map((pointcut) => ({ use: './aspect.js', pointcut })),
});

/** A hundred packages of classes with ten methods each. The app calls one method of each class. */
function appOf(fileCount, hasSubclasses = false) {
  const [imports, heritage] = hasSubclasses ? [`const Base = require('../base.js');\n`, 'extends Base '] : ['', ''];
  const files = { 'aspect.js': ASPECT, 'src/base.js': 'module.exports = class Base {};' };
  for (let n = 0; n < fileCount; n++) {
    const methods = Array.from(
      { length: METHODS },
      (_, m) =>
        `  /** Adds up the items. */\n  total${m}(items = []) {\n    let sum = ${n};\n    for (const item of items) sum += item.price * ${m};\n    return sum;\n  }\n`,
    );
    const name = `Area${n % 100}Service${n}`;
    files[`src/area${n % 100}/service${n}.js`] =
      `'use strict';\n${imports}class ${name} ${heritage}{\n${methods.join('\n')}}\nmodule.exports = ${name};\n`;
  }
  const load = `for (let n = 0; n < ${fileCount}; n++) new (require('./src/area' + (n % 100) + '/service' + n + '.js'))().total0();`;
  return folderOf({ ...files, 'app.js': `${load}\n${REPORT}` });
}

exports.start = (node, major, rounds) => {
  const peers = installPeers();
  const dir = folderOf({
    'app.js': `require('../report.js');`,
    '../report.js': REPORT,
    'aspect.js': ASPECT,
    'appmap.yml': APPMAP_CONFIG,
    'njstrace.js': `require('node:util').isArray ??= Array.isArray;
      require(${JSON.stringify(`${peers}/njstrace`)}).inject({ files: ['src/*.js'] });`,
    'appmap.js': `console.info = console.error; require(${JSON.stringify(`${peers}/appmap-node/dist/register.js`)});`,
  });
  const preload = (name) => ({ flags: ['--require', name], check: advised(0) });
  const { plain, ...best } = bestOf(rounds * 6, node, dir, {
    plain: { check: advised(0) },
    otel: preload('@opentelemetry/instrumentation'),
    njstrace: preload('./njstrace.js'),
    appmap: preload('./appmap.js'),
    agent: { config: { aspects: [{ use: './aspect.js', pointcut: 'within(service..*)' }] }, check: advised(0) },
  });
  const peer = { peer: best.otel - plain, peerName: 'loading @opentelemetry/instrumentation' };
  row('start-up, empty script, one custom aspect', best.agent - plain, 'ms', { ...peer, limit: 0.7 });
  row('  the same with njstrace', best.njstrace - plain, 'ms', peer);
  row('  the same with appmap-node', best.appmap - plain, 'ms', peer);
};

exports.loading = (node, major, rounds) => {
  const others = (pointcutOf) => Array.from({ length: 99 }, (_, n) => pointcutOf(n));
  const [byPackage, byName] = ['within(area7..*)', 'execution(* Area7Service*.*(..))'];
  const compare = (dir, limit, configs) => {
    const contenders = Object.entries(configs).map(([name, config]) => [name, { config, check: advised(20) }]);
    const { plain, ...best } = bestOf(rounds * 4, node, dir, {
      plain: { check: advised(0) },
      ...Object.fromEntries(contenders),
    });
    for (const [name, cost] of Object.entries(best)) {
      row(`2,000 files, 1% woven ${name}`, cost, 'ms', { peer: plain, peerName: 'the plain run', limit });
    }
  };
  compare(appOf(2000), 1.35, {
    'by package, 1 entry': on(byPackage),
    'by package, 100 entries': on(byPackage, ...others((n) => `within(zone${n}..*)`)),
    'by class name, 1 entry': on(byName),
    'by class name, 100 entries': on(byName, ...others((n) => `execution(* Zone${n}Handler.*(..))`)),
  });
  // execution() matches overrides too, so it has to follow each subclass to its superclass.
  compare(appOf(2000, true), 2, { 'among subclasses': on(byName) });
};

exports.everything = (node, major, rounds) => {
  const dir = appOf(2000);
  const file = path.join(dir, 'stats.json');
  const peaks = { plain: Infinity, stats: Infinity };
  const contender = (name, config, check) => ({
    config,
    check(result) {
      check(result);
      peaks[name] = Math.min(peaks[name], result.peak);
    },
  });
  const config = { include: ['src'], aspects: [{ use: 'stats', pointcut: 'execution(* *(..))', options: { file } }] };
  const { plain, stats } = bestOf(rounds * 2, node, dir, {
    plain: contender('plain', undefined, advised(0)),
    stats: contender('stats', config, () => {
      assert.equal(JSON.parse(fs.readFileSync(file, 'utf8')).methods.length, 2000);
      fs.rmSync(file);
    }),
  });
  row('2,000 files, all under stats', stats, 'ms', { peer: plain, peerName: 'the plain run', limit: 3.5 });
  row('  peak memory', peaks.stats, 'MB', { peer: peaks.plain, peerName: 'the plain run', limit: 2 });
};

exports.scaling = (node, major, rounds) => {
  const config = on('execution(* *(..))');
  const [small, large] = [appOf(2000), appOf(20_000)];
  const heap = {};
  const contender = (dir, calls, woven) => ({
    dir,
    config: woven,
    flags: ['--expose-gc'],
    check(result) {
      advised(calls)(result);
      if (dir === large) heap[woven ? 'woven' : 'plain'] = result.heap;
    },
  });
  const best = bestOf(Math.ceil(rounds / 2), node, small, {
    smallPlain: contender(small, 0),
    small: contender(small, 2000, config),
    largePlain: contender(large, 0),
    large: contender(large, 20_000, config),
  });
  row('2,000 files, all woven', best.small, 'ms', { peer: best.smallPlain, peerName: 'the plain run' });
  row('20,000 files, all woven', best.large, 'ms', { peer: best.small, peerName: '2,000 files', limit: 10 });
  row('heap per woven method', (heap.woven - heap.plain) / (20_000 * METHODS), 'bytes');
};

exports.depth = (node) => {
  const dir = folderOf({
    'app.js': `let cost = 0; function dive() { cost++; dive(); } try { dive(); } catch {} console.log(JSON.stringify({ cost }));`,
    'before.js': 'exports.before = () => {};',
    'around.js': 'exports.around = (jp) => jp.proceed();',
  });
  const plain = { peer: runOnce(node, dir, {}).cost, peerName: 'a plain function' };
  for (const use of ['./before.js', './around.js', 'trace']) {
    const { cost } = runOnce(node, dir, { config: { aspects: [{ use, pointcut: 'within(app)' }] } });
    row(`recursion depth under ${use.replace(/^\.\/|\.js$/g, '')}`, cost, 'calls', plain);
  }
};
