// `source-map-support` on a minified build, where a wrong column is a wrong line.
const path = require('node:path');
const esbuild = require('esbuild');
const { expect } = require('chai');
const { AGENT, createApp, run } = require('../support/app.js');

const SHOP = `export function price(item) {
  return rate(item) * 2;
}
function rate(item) {
  const known = ['tea'];
  if (!known.includes(item))
    throw new Error('unknown');
  return 1;
}
setImmediate(() => {
  try {
    price('cup');
  } catch (error) {
    console.log(error.stack.match(/shop\\.js:\\d+:\\d+/g).join(' '));
  }
});`;

/** Like the package, it reads the map from disk and keeps a `curPosition`. */
const PACKAGE = {
  'node_modules/source-map-support/register.js': `require('./source-map-support.js').install();`,
  'node_modules/source-map-support/source-map-support.js': `const { SourceMap } = require('node:module');
    exports.install = () => {
      Error.prepareStackTrace = (error, frames) => {
        const map = new SourceMap(JSON.parse(require('node:fs').readFileSync(process.argv[1] + '.map', 'utf8')));
        const state = { curPosition: null };
        const own = frames.filter((frame) => /out\\.[cm]js$/.test(frame.getFileName()));
        return own.map((frame) => {
          state.curPosition = map.findEntry(frame.getLineNumber() - 1, frame.getColumnNumber() - 1);
          const { originalSource, originalLine, originalColumn } = state.curPosition;
          return [originalSource, originalLine + 1, originalColumn + 1].join(':');
        }).join(' ');
      };
    };`,
};

const REGISTER = 'source-map-support/register.js';

/** [title, the source's first line, the format, what Node loads first] */
const SETUPS = [
  ['that the app requires', `import '${REGISTER}';`, 'cjs', ['--require', AGENT]],
  ['that an ES module imports', `import '${REGISTER}';`, 'esm', ['--require', AGENT]],
  ['that is loaded before the agent', '', 'cjs', ['--require', REGISTER, '--require', AGENT]],
  ['that is in the bundle', `import '${REGISTER}';`, 'cjs', ['--require', AGENT], { bundle: true }],
];

describe('a minified build has the right lines with a source-map-support', () => {
  for (const [title, first, format, agent, options] of SETUPS) {
    it(title, () => {
      const aspects = [{ use: 'stats', pointcut: 'execution(* *(..))', joinPoints: ['method', 'closure'] }];
      const dir = createApp({ 'src/shop.js': `${first}\n${SHOP}`, 'heddle.json': { aspects }, ...PACKAGE });
      const outfile = path.join(dir, format === 'esm' ? 'out.mjs' : 'out.cjs');
      const settings = { platform: 'node', minify: true, sourcemap: true, format, outfile, ...options };
      esbuild.buildSync({ absWorkingDir: dir, entryPoints: ['src/shop.js'], ...settings });
      const { stdout, stderr } = run(dir, { agent, args: [outfile] });
      expect(stdout, stderr).to.equal('shop.js:8:11 shop.js:3:10 shop.js:13:5\n');
      expect(stderr).to.include('$setImmediate');
    });
  }
});
