const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp, PROJECT, runUnchanged, spyOn } = require('../support/app.js');

const isCache = (file) => file.endsWith('.cache');

/** An app with a copy of Heddle that has not run yet. */
function withNewInstall(files) {
  const dir = createApp({ 'heddle.json': spyOn('execution(* *(..))'), ...files });
  const copy = path.join(dir, 'node_modules/heddle');
  for (const name of ['agent', 'dist']) {
    fs.cpSync(path.join(PROJECT, name), path.join(copy, name), { recursive: true, filter: (file) => !isCache(file) });
  }
  fs.symlinkSync(path.join(PROJECT, 'node_modules'), path.join(copy, 'node_modules'), 'junction');
  const folder = path.join(copy, 'dist/agent');
  return {
    run: () => runUnchanged(dir, { agent: ['--require', path.join(copy, 'agent/index.js')] }),
    caches: () =>
      fs
        .readdirSync(folder)
        .filter(isCache)
        .map((name) => path.join(folder, name)),
  };
}

describe('the code cache', () => {
  it('is written on the first run, out of sight of advice on node:fs and node:path', () => {
    const app = withNewInstall({
      'app.js': `function f() {} f(); require('path').extname('a.b'); console.log('ran');`,
      'spy.cjs': `exports.before = (call) => process._rawDebug('> ' + call.signature.fullName); exports.stop = () => {};`,
      'heddle.json': spyOn('execution(* *(..))', { dependencies: ['node:fs', 'node:path'] }),
    });
    expect(app.run().hits.slice(-2)).to.deep.equal(['app.f', 'node.path.extname']);
    expect(app.caches()).not.to.deep.equal([]);
  });

  it("is read and written out of sight of the app's stubs", () => {
    const app = withNewInstall({
      'cart.js': 'module.exports = class Cart { add(item) { return item; } };',
      'app.js': `for (const name of ['openSync', 'readSync']) require('fs')[name] = () => { throw new Error(name); };
        console.log(new (require('./cart.js'))().add(1));`,
      'spy.cjs': `exports.before = (call) => process._rawDebug('> ' + call.signature);`,
      'heddle.json': spyOn('within(Cart)'),
    });
    for (let run = 0; run < 2; run++) expect(app.run().stderr).to.equal('> any Cart.add(any)\n');
  });

  it('leaves room for nine exit listeners, beside an aspect that stops', () => {
    const app = withNewInstall({
      'app.js': `function f() {} f(); for (let n = 0; n < 9; n++) process.on('exit', () => console.log(n));`,
      'spy.cjs': `exports.before = () => process._rawDebug('> f'); exports.stop = () => {};`,
    });
    expect(app.run().stderr).to.equal('> f\n');
  });

  const DAMAGE = {
    'a block of zeros': (bytes) => bytes.fill(0, bytes.length >> 2, (bytes.length >> 2) + 4096),
    'a tail of zeros': (bytes) => bytes.fill(0, bytes.length >> 3),
    'a lost half': (bytes) => bytes.subarray(0, bytes.length >> 1),
    'nothing left': (bytes) => bytes.subarray(0, 0),
  };
  for (const [name, damage] of Object.entries(DAMAGE)) {
    it(`is passed over and replaced with ${name}`, () => {
      const app = withNewInstall({ 'app.js': `function f() {} f(); console.log('ran');` });
      app.run();
      const [first] = app.caches();
      const damaged = damage(fs.readFileSync(first));
      fs.writeFileSync(first, damaged);
      expect(app.run().stderr).to.equal('> app.f\n');
      expect(fs.readFileSync(first).equals(damaged)).to.equal(false);
    });
  }

  it('is kept while it is whole', () => {
    const app = withNewInstall({ 'app.js': `function f() {} f(); console.log('ran');` });
    const inodes = () => app.caches().map((file) => fs.statSync(file).ino);
    app.run();
    const written = inodes();
    app.run();
    expect(inodes()).to.deep.equal(written).and.not.to.deep.equal([]);
  });
});
