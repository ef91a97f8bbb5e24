// Tools that hook the loading of files, or read their text, beside the agent.
const path = require('node:path');
const { expect } = require('chai');
const { AGENT, createApp, run, runUnchanged, spyOn } = require('../support/app.js');

const PRICES = `exports.net = (gross) => {
  return gross / 1.25; // $heddle(0, 1, gross)
};
exports.label = function () { return '$heddle.enter(0, 0) /*$heddle 0 0*/' };
exports.Till = class Till {
  async total(items) { return (await items).length }
};`;

describe('coverage by the engine', () => {
  const files = { 'prices.js': PRICES, 'app.js': `require('./prices.js').net(5);` };

  it('is warned of once, where a file runs edited', () => {
    const dir = createApp({ ...files, 'heddle.json': spyOn('execution(* *(..))') });
    const { messages, hits } = run(dir, { env: { NODE_V8_COVERAGE: path.join(dir, 'coverage') } });
    expect(hits).to.deep.equal(['prices.net']);
    expect(messages).to.have.length(1);
    expect(messages[0]).to.include('coverage figures are wrong');
  });

  it("is warned of under Node's test runner", () => {
    const dir = createApp({ ...files, 'heddle.json': spyOn('execution(* net(..))') });
    const { stdout, stderr } = run(dir, { args: ['--test', '--experimental-test-coverage', 'app.js'] });
    expect(stdout + stderr).to.include('coverage figures are wrong');
  });
});

describe('a copy of Function.prototype.toString from before the first woven file', () => {
  const app = `const { toString } = Function.prototype;
    const { net, label, Till } = require('./prices.js');
    for (const fn of [net, label, Till, Till.prototype.total, toString]) console.log(toString.call(fn));
    console.log(net(5), label());`;

  for (const [use, evidence] of [
    ['./spy.cjs', '> prices.label'],
    ['stats', 'prices.label'],
  ]) {
    it(`gives the text as written under ${use}`, () => {
      const dir = createApp({
        'prices.js': PRICES,
        'app.js': app,
        'heddle.json': { aspects: [{ use, pointcut: 'file("prices.js")' }] },
      });
      expect(runUnchanged(dir).stderr).to.include(evidence);
    });
  }
});

describe("an app's hook for required files, such as that of @babel/register", () => {
  const HOOK = `const Module = require('node:module');
    const load = Module._extensions['.js'];
    Module._extensions['.js'] = (module, file) => {
      const compile = module._compile;
      module._compile = function (text, ...rest) {
        module._compile = compile;
        console.log(file);
        return module._compile(text.replace('1.25', '2'), ...rest);
      };
      load(module, file);
    };`;

  it("is never given a file of Heddle's, and its output is woven", () => {
    const aspects = ['log', 'trace', 'stats', './spy.cjs'].map((use) => ({
      use,
      pointcut: 'execution(public * net(..))',
    }));
    const dir = createApp({
      'prices.js': PRICES,
      'app.js': `${HOOK}\nconsole.log(require('./prices.js').net(5));`,
      'heddle.json': { aspects },
    });
    expect(runUnchanged(dir).hits).to.deep.equal(['prices.net']);
  });
});

describe('a call', () => {
  it('never makes Heddle parse a file', () => {
    const COUNT = `const { parse } = JSON;
      globalThis.parses = 0;
      JSON.parse = (text) => {
        if (String(text).includes('"Program"')) parses++;
        return parse(text);
      };`;
    const app = `const { net, Till } = require('./dist/prices.js');
      const atLoad = parses;
      net(5);
      new Till().total([]).then(() => console.log(atLoad > 0, parses - atLoad));`;
    const { code, map } = require('esbuild').transformSync(PRICES, {
      sourcemap: true,
      sourcefile: '../src/prices.ts',
      loader: 'ts',
    });
    const pointcut = 'file("dist/prices.js")';
    const aspects = [
      { use: 'log', pointcut },
      { use: 'trace', pointcut, options: { values: true } },
      { use: 'stats', pointcut },
    ];
    const dir = createApp({
      'count.js': COUNT,
      'src/prices.ts': PRICES,
      'dist/prices.js': `${code}//# sourceMappingURL=prices.js.map`,
      'dist/prices.js.map': map,
      'app.js': app,
      'heddle.json': { aspects },
    });
    const { stdout, stderr } = run(dir, { agent: ['--require', './count.js', '--require', AGENT] });
    expect(stderr).to.include('Till.total');
    expect(stdout).to.equal('true 0\n');
  });
});
