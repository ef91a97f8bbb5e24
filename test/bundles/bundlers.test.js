// The oracle for names and lines is the same app under the agent, unbundled.
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { usePackages } = require('../boundaries/services.js');
const { createApp, run, runUnchanged, writeFiles } = require('../support/app.js');
const { bundle, SHOP, spyOnAll } = require('./support.js');

const BUILD = `const path = require('node:path');
const webpack = (mode) => new Promise((resolve, reject) => {
  const output = { path: path.resolve('dist', mode), filename: 'index.js' };
  const settings = { entry: './src/main.js', target: 'node', devtool: 'source-map', mode, output };
  require('webpack')(settings, (error) => (error ? reject(error) : resolve()));
});
async function ncc(name, minify) {
  const settings = { minify, sourceMap: true, sourceMapRegister: true, cache: false, quiet: true, esm: false };
  const { code, map, assets } = await require('@vercel/ncc')(path.resolve('src/main.js'), settings);
  const files = { ...assets, 'index.js': { source: code }, 'index.js.map': { source: map } };
  require('node:fs').mkdirSync('dist/' + name);
  for (const [file, { source }] of Object.entries(files)) require('node:fs').writeFileSync('dist/' + name + '/' + file, source);
}
(async () => {
  await webpack('development');
  await webpack('production');
  const built = await require('rollup').rollup({ input: 'src/main.js' });
  await built.write({ file: 'dist/rollup/index.js', format: 'cjs', sourcemap: true });
  await ncc('ncc', false);
  await ncc('minified', true);
})();`;

function expectAsUnbundled(dir, expected, args) {
  const { hits, messages } = runUnchanged(dir, { args: ['--enable-source-maps', ...args] });
  expect(messages).to.deep.equal([]);
  expect(hits).to.deep.equal(expected);
}

describe('a bundle has the names, the lines and the stack traces of its sources', () => {
  let dir, expected;

  before(() => {
    dir = createApp({ ...SHOP, ...spyOnAll(), 'build.cjs': BUILD });
    expected = run(dir, { args: ['--enable-source-maps', 'src/main.js'] }).hits;
    expect(expected).to.include.members(['shop.Cart.#log:12', 'shop.cart.default:25', 'web.routes.list:1']);
  });

  const ESBUILD = {
    'as it comes': {},
    'minified, with async functions and fields lowered': { minify: true, target: 'es2016' },
    'as a minified ES module with an inline map': {
      minify: true,
      format: 'esm',
      outfile: 'dist/app.mjs',
      sourcemap: 'inline',
    },
  };
  for (const [title, options] of Object.entries(ESBUILD)) {
    it(`from esbuild, ${title}`, () => expectAsUnbundled(dir, expected, bundle(dir, options).args));
  }

  describe('from other bundlers:', () => {
    const link = usePackages('bundlers');

    before(() => {
      const built = run(link(dir, ['webpack', 'rollup', '@vercel/ncc']), { agent: false, args: ['build.cjs'] });
      expect(built.status, built.stderr).to.equal(0);
    });

    it("webpack's loader is not woven, even where the map is missing", () => {
      writeFiles(dir, { 'dist/bare.js': fs.readFileSync(path.join(dir, 'dist/development/index.js')) });
      const { hits } = runUnchanged(dir, { args: ['dist/bare.js'] });
      expect(hits.filter((hit) => hit.startsWith('Cart.add:'))).to.have.length(1);
      expect(hits.filter((hit) => /webpack_(require|modules)/.test(hit))).to.deep.equal([]);
    });

    const FOLDERS = {
      webpack: 'development',
      'webpack, minified': 'production',
      Rollup: 'rollup',
      ncc: 'ncc',
      'ncc, minified': 'minified',
    };
    for (const [title, folder] of Object.entries(FOLDERS)) {
      it(title, () => expectAsUnbundled(dir, expected, [`dist/${folder}/index.js`]));
    }
  });
});
