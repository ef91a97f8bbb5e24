const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp, PROJECT, runUnchanged, spyOn } = require('../support/app.js');

const SPY = `exports.before = (call) => process._rawDebug('> ' + call.signature.fullName); exports.stop = () => {};`;

describe("the agent's own loading", () => {
  it('writes nothing into its package', () => {
    const dir = createApp({
      'app.js': `function f() {} f(); console.log('ran');`,
      'heddle.json': spyOn('execution(* *(..))'),
    });
    const copy = path.join(dir, 'node_modules/heddle');
    for (const name of ['agent', 'dist'])
      fs.cpSync(path.join(PROJECT, name), path.join(copy, name), { recursive: true });
    const files = () => ['agent', 'dist'].flatMap((name) => fs.readdirSync(path.join(copy, name), { recursive: true }));
    fs.symlinkSync(path.join(PROJECT, 'node_modules'), path.join(copy, 'node_modules'), 'junction');
    const before = files();
    const { hits } = runUnchanged(dir, { agent: ['--require', path.join(copy, 'agent/index.js')] });
    expect(hits).to.deep.equal(['app.f']);
    expect(files()).to.deep.equal(before);
  });

  it('is out of sight of advice on node:fs and node:path', () => {
    const dir = createApp({
      'app.js': `function f() {} f(); require('path').extname('a.b'); console.log('ran');`,
      'spy.cjs': SPY,
      'heddle.json': spyOn('execution(* *(..))', { dependencies: ['node:fs', 'node:path'] }),
    });
    expect(runUnchanged(dir).hits.slice(-2)).to.deep.equal(['app.f', 'node.path.extname']);
  });

  it("is out of sight of the app's stubs", () => {
    const dir = createApp({
      'cart.js': 'module.exports = class Cart { add(item) { return item; } };',
      'app.js': `for (const name of ['openSync', 'readSync']) require('fs')[name] = () => { throw new Error(name); };
        console.log(new (require('./cart.js'))().add(1));`,
      'spy.cjs': `exports.before = (call) => process._rawDebug('> ' + call.signature);`,
      'heddle.json': spyOn('within(Cart)'),
    });
    expect(runUnchanged(dir).stderr).to.equal('> any Cart.add(any)\n');
  });

  it('leaves room for nine exit listeners, beside an aspect that stops', () => {
    const dir = createApp({
      'app.js': `function f() {} f(); for (let n = 0; n < 9; n++) process.on('exit', () => console.log(n));`,
      'spy.cjs': SPY,
      'heddle.json': spyOn('execution(* *(..))'),
    });
    expect(runUnchanged(dir).stderr).to.equal('> app.f\n');
  });
});
