const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { expect } = require('chai');
const { devDependencies, peerDependencies } = require('../../package.json');
const { paths, startCollector } = require('../otel/support.js');
const { createApp, spyOn, writeFiles } = require('../support/app.js');
const { createYarnApp, pack } = require('./yarn.js');

const SDK = Object.fromEntries(Object.keys(peerDependencies).map((name) => [name, devDependencies[name]]));

const CART = `class Cart {
  total() {
    return new Price().net() + tax();
  }
}
console.log(new Cart().total());`;

const PACKAGES = {
  prices: {
    'package.json': { name: 'prices', version: '1.0.0' },
    'index.js': `exports.Price = class Price {
      net() {
        return 10;
      }
    };`,
  },
  taxes: {
    'package.json': { name: 'taxes', version: '1.0.0', type: 'module', exports: './rates.js' },
    'rates.js': `export function tax() {
      return 2;
    }`,
  },
};

const FILES = {
  'app.cjs': `const { Price } = require('prices');
    const tax = () => 2;
    ${CART}`,
  'app.js': `import { Price } from 'prices';
    import { tax } from 'taxes';
    ${CART}`,
  'stuck.cjs': `class Job {
      step() {}
      hang() {
        require('node:fs').writeSync(1, 'stuck ' + process.pid + '\\n');
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50_000);
      }
    }
    for (let n = 0; n < 5000; n++) new Job().step();
    new Job().hang();`,
};

describe("an app under Yarn's Plug'n'Play", function () {
  this.timeout(300_000);
  let yarn, zips;

  const configure = (configuration) => writeFiles(yarn.dir, { 'heddle.json': configuration });
  const stateOfZips = () =>
    fs.readdirSync(yarn.cache).map((name) => `${name} ${fs.statSync(path.join(yarn.cache, name)).mtimeMs}`);

  before(() => {
    const packed = Object.entries(PACKAGES).map(([name, files]) => [name, pack(createApp(files))]);
    const dependencies = { ...SDK, ...Object.fromEntries(packed) };
    yarn = createYarnApp({ ...FILES, 'package.json': { name: 'shop', type: 'module', dependencies } });
    zips = stateOfZips();
  });

  for (const [command, expected] of [
    ['heddle run -- node app.cjs', []],
    ['heddle run -- node app.js', ['taxes.rates.tax']],
    ['node --require heddle/agent app.js', ['taxes.rates.tax']],
    ['node --import heddle/agent app.js', ['taxes.rates.tax']],
  ]) {
    it(`is woven, with the dependencies that it lists, by yarn ${command}`, () => {
      configure(spyOn('execution(* total()) || within(prices..*) || within(taxes..*)', { dependencies: ['*'] }));
      const { stdout, stderr, hits, messages } = yarn.run(command.split(' '));
      expect(stdout, stderr).to.equal('12\n');
      expect(hits).to.deep.equal(['Cart.total', 'prices.Price.net', ...expected]);
      expect(messages).to.deep.equal([]);
    });
  }

  for (const protocol of ['http/protobuf', 'http/json']) {
    it(`sends its spans with "sdk": true, as ${protocol}`, async () => {
      configure({ aspects: [{ use: 'otel', pointcut: 'within(Cart)', options: { sdk: true } }] });
      const collector = await startCollector();
      const env = { ...collector.env, OTEL_EXPORTER_OTLP_PROTOCOL: protocol };
      const { stderr } = await yarn.start(['node', '--require', 'heddle/agent', 'app.js'], env).exited;
      await collector.close();
      expect(paths(collector.spans()), stderr).to.deep.equal(['Cart.total']);
    });
  }

  it("has its calls saved by the recording's thread while it is stuck", async () => {
    configure({ aspects: [{ use: 'trace', pointcut: 'within(Job)' }] });
    const app = yarn.start(['node', '--require', 'heddle/agent', 'stuck.cjs']);
    const [, pid] = await app.waitFor(/stuck (\d+)\n/);
    const recorded = () => yarn.run(['heddle', 'export', 'heddle-traces', '--format', 'jsonl']).stdout;
    for (let tries = 0; tries < 10 && !recorded().includes('Job.hang'); tries++) await sleep(300);
    process.kill(Number(pid), 'SIGKILL');
    await app.exited;
    expect(recorded()).to.include('Job.hang');
  });

  it("leaves Yarn's cache as it was", () => {
    expect(zips.join()).to.include('heddle-');
    expect(stateOfZips()).to.deep.equal(zips);
  });
});
