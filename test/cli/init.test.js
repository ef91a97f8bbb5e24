const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { expect } = require('chai');
const { createApp, run } = require('../support/app.js');
const { SHOP, heddle } = require('./support.js');

describe('heddle init', () => {
  it('writes a configuration that works, from the real folders, and keeps one that is there', () => {
    const dir = createApp(SHOP);
    expect(heddle(dir, ['init']).status).to.equal(0);
    const written = fs.readFileSync(path.join(dir, 'heddle.json'), 'utf8');
    expect(JSON.parse(written).pointcuts).to.include({ service: 'within(service..*)', web: 'within(web..*)' });
    expect(JSON.parse(written).exclude).to.include('test/**');
    expect(run(dir, { args: ['src/main.js'] }).stderr).to.include('UserService.findById(7)');
    expect(heddle(dir, ['init']).status).to.equal(1);
  });

  it('writes a configuration under which a hot function cannot flood the terminal', () => {
    const dir = createApp({
      'app.js': `function next(count) { return count + 1; }
        for (let count = 0; count < 50000; ) count = next(count);`,
    });
    heddle(dir, ['init']);
    expect(run(dir).stderr.match(/app\.next\(\d/g).length).to.be.within(1, 10_000);
  });

  for (const [where, folder, packages, written] of [
    ['here', '.', ['heddle'], /^\.\/node_modules\//],
    ['in a folder above', 'packages/api', ['heddle'], /^\.\.\/\.\.\/node_modules\//],
    ['elsewhere', '.', [], /^file:/],
  ]) {
    it(`names the schema of a Heddle that is installed ${where}`, () => {
      const dir = path.join(createApp({ [`${folder}/app.js`]: '' }, packages), folder);
      heddle(dir, ['init']);
      const file = pathToFileURL(path.join(dir, 'heddle.json'));
      const { $schema } = JSON.parse(fs.readFileSync(file, 'utf8'));
      expect($schema).to.match(written);
      expect(JSON.parse(fs.readFileSync(new URL($schema, file), 'utf8')).properties).to.include.keys('aspects');
    });
  }

  it('offers no folder under the name of its own catch-all', () => {
    const dir = createApp({ 'everything/a.js': '', 'web/b.js': '' });
    expect(heddle(dir, ['init']).stdout).to.include('one of: web()\n');
  });

  for (const [outDir, built] of [
    ['dist', 'dist/src'],
    ['.build', '.build'],
  ]) {
    it(`gives a build in ${built} the names of its source`, () => {
      const dir = createApp({
        'tsconfig.json': { compilerOptions: { outDir } },
        'src/shop/cart.ts': 'function add(): void {}',
        [`${built}/shop/cart.js`]: 'function add() {} add();',
      });
      expect(heddle(dir, ['init']).status).to.equal(0);
      expect(run(dir, { args: [`${built}/shop/cart.js`] }).stderr).to.include(' shop.cart.add()');
    });
  }

  it('suggests npm start only where the package has that script', () => {
    const said = (scripts) => heddle(createApp({ 'app.js': '', 'package.json': { scripts } }), ['init']).stdout;
    expect(said({ start: 'node app.js' })).to.include('heddle run -- npm start');
    expect(said({ test: 'mocha' })).to.include('heddle run -- node YOUR_SCRIPT');
  });
});
