// A module that is dropped from `require.cache` and required again, as a plugin host or a development server does.
const { expect } = require('chai');
const { createApp, run } = require('../support/app.js');
const { startLive } = require('../support/live.js');

const PLUGIN = `const state = {};
function helper() { return state }
class Plugin {
  field = () => state;
  start() { return this.#secret() }
  #secret() { return state }
  static make() { return new Plugin() }
}
const makeApi = () => ({ list: () => state });
const api = makeApi();
const wrap = (fn) => (...args) => fn(...args);
const handler = wrap(() => state);
module.exports = { state, helper, Plugin, api, handler };`;

const LOAD = `function load() {
  const file = require.resolve('./plugin.js');
  const plugin = require(file);
  delete require.cache[file];
  module.children.length = 0;
  return plugin;
}`;

const COUNT_ALIVE = `${LOAD}
const copies = Array.from({ length: 40 }, () => {
  const { state, helper, Plugin, api, handler } = load();
  [helper(), Plugin.make().start(), new Plugin().field(), api.list(), handler()];
  return new WeakRef(state);
});
setImmediate(() => {
  gc();
  console.log(copies.filter((copy) => copy.deref()).length);
});`;

const MARK = 'exports.around = (joinPoint) => `[${joinPoint.proceed()}]`;';

describe('a module that is required again and again', () => {
  const pointcut = 'file("plugin.js")';
  const joinPoints = ['method', 'closure', 'constructor'];

  for (const [title, configuration, evidence] of [
    ['advice', { aspects: [{ use: './spy.cjs', pointcut, joinPoints }] }, /(> plugin.helper\n[^]*?){40}/],
    ['advice and watch', { watch: true, aspects: [{ use: './spy.cjs', pointcut }] }, /(> plugin.helper\n[^]*?){40}/],
    ['stats', { aspects: [{ use: 'stats', pointcut, joinPoints }] }, /\b40\b.*plugin\.helper|plugin\.helper.*\b40\b/],
  ]) {
    it(`is freed under ${title}, but for its newest copy`, () => {
      const dir = createApp({ 'plugin.js': PLUGIN, 'app.js': COUNT_ALIVE, 'heddle.json': configuration });
      const { stdout, stderr } = run(dir, { args: ['--expose-gc', 'app.js'] });
      expect(stderr).to.match(evidence);
      expect(parseInt(stdout)).to.be.at.most(2);
    });
  }

  it('is freed if its text changes each time', () => {
    const app = COUNT_ALIVE.replace(
      'const plugin =',
      `require('node:fs').appendFileSync(file, '\\n');\nconst plugin =`,
    );
    const dir = createApp({
      'plugin.js': PLUGIN,
      'app.js': app,
      'heddle.json': { aspects: [{ use: './spy.cjs', pointcut }] },
    });
    const { stdout, hits } = run(dir, { args: ['--expose-gc', 'app.js'] });
    expect(hits.filter((hit) => hit === 'plugin.helper')).to.have.length(40);
    expect(parseInt(stdout)).to.be.at.most(2);
  });

  for (const [title, change] of [
    ['the same text', ''],
    ['another text', `require('node:fs').appendFileSync('plugin.js', '\\n')`],
  ]) {
    it(`loses and gains advice in its older copies of ${title} too`, async () => {
      const plugin = `exports.name = () => 'n';
        exports.Job = class Job { run() { return 'r' } };`;
      const app = `${LOAD}
        const copies = [1, 2, 3].map(() => { ${change}; return load() });`;
      const marking = [{ use: './mark.js', pointcut }];
      const { ask, save, end } = startLive({ 'plugin.js': plugin, 'mark.js': MARK, 'app.js': app }, marking);
      const answers = () => ask('copies.map(({ name, Job }) => name() + new Job().run()).join()');
      try {
        expect(await answers()).to.equal('[n][r],[n][r],[n][r]');
        await save([]);
        expect(await answers()).to.equal('nr,nr,nr');
        await save(marking);
        expect(await ask('copies.map(({ Job }) => new Job().run()).join()')).to.equal('[r],[r],[r]');
      } finally {
        await end();
      }
    });
  }
});
