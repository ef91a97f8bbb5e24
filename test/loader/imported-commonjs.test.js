const path = require('node:path');
const { expect } = require('chai');
const { hooksBreakCommonJs } = require('../../dist/loader/imported-commonjs.js');
const { createApp, PROJECT, run, runUnchanged, spyOn } = require('../support/app.js');

const FILES = {
  'heddle.json': spyOn('execution(* price(..)) || execution(* tax(..))'),
  'price.cjs': `const { tax } = require('./tax.js');
    exports.price = () => [tax(), typeof require.cache, typeof require.extensions, typeof require.resolve.paths];`,
  'tax.js': `\uFEFF\nexports.tax = () => 'RATE';`,
  'app.mjs': `import { price } from './price.cjs';
    console.log(price());`,
};
const BOTH = ['price.price', 'tax.tax'];

function hitsOf(files, args, packages) {
  const { hits, messages, status, stderr } = runUnchanged(createApp({ ...FILES, ...files }, packages), { args });
  expect([status, messages], stderr).to.deep.equal([0, []]);
  return hits;
}

describe('imported CommonJS', () => {
  it('is known to be broken by hooks in exactly these releases', () => {
    const broken = ['22.15.0', '22.22.2', '23.11.1', '24.0.0', '24.11.0', '25.0.0'];
    const sound = ['22.22.3', '22.23.0', '24.11.1', '24.12.0', '25.1.0', '26.0.0-nightly'];
    expect([...broken, ...sound].filter(hooksBreakCommonJs)).to.deep.equal(broken);
  });

  it('runs express', () => {
    const app = `import express from 'express';
      import './app.mjs';
      console.log(typeof express().listen);`;
    expect(hitsOf({ 'server.mjs': app }, ['server.mjs'], ['express'])).to.deep.equal(BOTH);
  });

  it('keeps its names, its byte-order mark and its one instance, however it is reached', () => {
    const files = {
      'all.js': `module.exports = require('./tax.js');`,
      'main.mjs': `import { createRequire } from 'node:module';
        import all, { tax } from './all.js';
        import same from './tax.js';
        console.log(tax(), all === same, createRequire(import.meta.url)('./tax.js') === same);`,
    };
    expect(hitsOf(files, ['main.mjs'])).to.deep.equal(['tax.tax']);
  });

  it('is the main module when --import makes Node import the entry script', () => {
    const files = {
      'empty.mjs': '',
      'main.js': `console.log(require.main === module, module.id, require('./price.cjs').price());`,
    };
    expect(hitsOf(files, ['--import', './empty.mjs', 'main.js'])).to.deep.equal(BOTH);
  });

  it('can require the core modules that exist only under node:', () => {
    const files = {
      'core.cjs': `console.log(typeof require('node:test'), typeof require('node:sea'));`,
      'main.mjs': `import './core.cjs';
        import './app.mjs';`,
    };
    expect(hitsOf(files, ['main.mjs'])).to.deep.equal(BOTH);
  });

  it('is woven beneath a required ES module', () => {
    expect(hitsOf({ 'app.js': `require('./app.mjs');` }, ['app.js'])).to.deep.equal(BOTH);
  });

  it('is woven under the hooks of module.register', () => {
    const files = {
      'hooks.mjs': `export const load = (url, context, next) => next(url, context);`,
      'main.mjs': `import { register } from 'node:module';
        register('./hooks.mjs', import.meta.url);
        await import('./tax.js');
        await import('./app.mjs');`,
    };
    expect(hitsOf(files, ['--no-deprecation', 'main.mjs'])).to.deep.equal(BOTH);
  });

  it("is woven as the app's own registerHooks leaves it, and after that hook has gone", function () {
    if (!require('node:module').registerHooks) this.skip();
    const main = `import { registerHooks } from 'node:module';
      const hooks = registerHooks({
        load(url, context, next) {
          const result = next(url, context);
          return { ...result, source: String(result.source).replace('RATE', 'changed') };
        },
      });
      console.log((await import('./tax.js')).tax());
      hooks.deregister();
      await import('./app.mjs');`;
    expect(hitsOf({ 'main.mjs': main }, ['main.mjs'])).to.deep.equal(['tax.tax', ...BOTH]);
  });

  it("is woven with Node's type stripping", function () {
    if (!require('node:module').stripTypeScriptTypes) this.skip();
    const files = {
      'typed.cts': `const { price: inner } = require('./price.cjs');
        exports.price = (): unknown => inner()[0];`,
      'main.mts': `import { price } from './typed.cts';
        function tax(rate: number): number { return rate; }
        console.log(price(), tax(1));`,
    };
    const hits = hitsOf(files, ['--experimental-strip-types', 'main.mts']);
    expect(hits).to.deep.equal(['typed.price', ...BOTH, 'main.tax']);
  });

  for (const type of ['commonjs', 'module']) {
    it(`is woven under heddle run -- tsx, in a package of type ${type}`, () => {
      const hello = `import { price } from './price.cjs';
        console.log(price() as unknown);`;
      const files = { ...FILES, 'package.json': { type }, 'tax.js': '', 'hello.ts': hello };
      files['price.cjs'] = `exports.price = () => typeof require.cache;`;
      const command = [path.join(PROJECT, 'dist/cli/main.js'), 'run', '--', process.execPath];
      const args = [...command, require.resolve('tsx/cli'), 'hello.ts'];
      const { stdout, stderr, hits } = run(createApp(files), { agent: false, args });
      expect([stdout, hits], stderr).to.deep.equal(['object\n', ['price.price']]);
    });
  }
});
