// What the agent adds to the start of a large bundle in which one method is selected, in CPU time of the whole process.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { bestOf, folderOf, row } = require('./support/harness.js');

const SIZE = 10 * 1024 * 1024;
const MAX_MEGABYTES = 400;
const METHODS = 20;

const REPORT = `process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  const peak = process.resourceUsage().maxRSS / 1024;
  require('fs').writeSync(1, JSON.stringify({ cost: (user + system) / 1000, calls: globalThis.calls ?? 0, peak }));
});`;

function serviceOf(n) {
  const method = (m) => `
  /** Adds up the items. */
  total${m}(items = [], options = {}) {
    let sum = ${n};
    for (const item of items.filter((one) => one.quantity > 0)) sum += item.price * item.quantity * ${m};
    if (options.currency === undefined) return { sum, label: 'total ${m} of service ${n}' };
    return { sum: Math.round(sum * options.rate), label: \`\${sum} \${options.currency}\` };
  }`;
  return `export class Service${n} {${Array.from({ length: METHODS }, (_, m) => method(m)).join('\n')}\n}\n`;
}

/** An app of as many services as make a bundle of `SIZE`, which calls one method of each. */
function bundleOf(minify) {
  const count = Math.ceil(SIZE / esbuild.transformSync(serviceOf(100), { minify }).code.length);
  const numbers = Array.from({ length: count }, (_, n) => n);
  const fileOf = (n) => `area${n % 100}/service${n}.js`;
  const dir = folderOf({
    ...Object.fromEntries(numbers.map((n) => [`src/${fileOf(n)}`, serviceOf(n)])),
    'src/main.js': [
      ...numbers.map((n) => `import { Service${n} } from './${fileOf(n)}';\nnew Service${n}().total0();`),
      REPORT,
    ].join('\n'),
    'aspect.js': `globalThis.calls = 0; exports.before = () => { globalThis.calls++; };`,
  });
  const settings = { bundle: true, platform: 'node', sourcemap: true, minify, outfile: 'app.js' };
  esbuild.buildSync({ absWorkingDir: dir, entryPoints: ['src/main.js'], ...settings });
  assert(fs.statSync(path.join(dir, 'app.js')).size > 0.98 * SIZE);
  return dir;
}

exports.bundle = (node, major, rounds) => {
  const config = { aspects: [{ use: './aspect.js', pointcut: 'execution(* area7.Service1407.total0(..))' }] };
  for (const minify of [false, true]) {
    let peak = Infinity;
    const check = (result) => {
      assert.equal(result.calls, 1);
      peak = Math.min(peak, result.peak);
    };
    const { plain, woven } = bestOf(rounds, node, bundleOf(minify), {
      plain: { check: ({ calls }) => assert.equal(calls, 0) },
      woven: { config, check },
    });
    const name = `a ${minify ? 'minified ' : ''}10 MB bundle, one method woven`;
    row(name, woven, 'ms', { peer: plain, peerName: 'the plain run', limit: 3 });
    row('  peak memory', peak, 'MB', { peer: MAX_MEGABYTES, peerName: `${MAX_MEGABYTES} MB`, limit: 1 });
  }
};
