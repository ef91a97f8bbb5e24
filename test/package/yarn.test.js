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
    'rates.d.ts': `export interface Tax {}
      export interface Vat extends Tax {}`,
  },
  audit: {
    'package.json': { name: 'audit', version: '1.0.0', exports: { import: './audit.cjs' } },
    'audit.cjs': `exports.before = ({ signature }) => console.log('audit ' + signature.name);`,
  },
  '@types/prices': {
    'package.json': { name: '@types/prices', version: '1.0.0' },
    'index.d.ts': `export class Price {}
      export class Sale extends Price {}`,
  },
};

const FILES = {
  'packages/billing/package.json': { name: 'billing', main: 'index.cjs', peerDependencies: { prices: '*' } },
  'packages/billing/index.cjs': `exports.Invoice = class Invoice {
      send() {}
    };`,
  'billed.cjs': `const { Invoice } = require('billing');
    new Invoice().send();`,
  'typed.cjs': `class Till {
      /** @param {import('taxes').Vat} tax */
      add(tax) {}
      /** @param {import('prices').Sale} price */
      ring(price) {}
      /** @param {string} text */
      print(text) {}
    }
    for (const name of ['add', 'ring', 'print']) new Till()[name]();`,
  'server.cjs': `class Clock {
      tick() {}
    }
    module.exports = { Clock };
    setInterval(() => new Clock().tick(), 20);
    console.log('ready ' + process.pid);`,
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
    const dependencies = { ...SDK, ...Object.fromEntries(packed), billing: 'workspace:*' };
    yarn = createYarnApp({
      ...FILES,
      'package.json': { name: 'shop', type: 'module', workspaces: ['packages/*'], dependencies },
    });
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

  it('takes an aspect from a package that exports only for import', () => {
    configure({ aspects: [{ use: 'audit', pointcut: 'within(Cart)' }] });
    const { stdout, stderr } = yarn.run(['node', '--require', 'heddle/agent', 'app.cjs']);
    expect(stdout, stderr).to.equal('audit total\n12\n');
  });

  it('has the declarations in its zips read, also those of @types', () => {
    configure(spyOn('execution(* *(taxes.Tax+)) || execution(* *(prices.Price+))'));
    expect(yarn.run(['node', '--require', 'heddle/agent', 'typed.cjs']).hits).to.deep.equal(['Till.add', 'Till.ring']);
  });

  for (const [dependencies, name] of [
    [[], 'packages.billing.Invoice.send'],
    [['billing'], 'billing.Invoice.send'],
  ]) {
    it(`has the name ${name} in a workspace with peers, which Yarn loads from a virtual folder`, () => {
      configure(spyOn('execution(* send())', { dependencies }));
      const { hits, stderr } = yarn.run(['node', '--require', 'heddle/agent', 'billed.cjs']);
      expect(hits, stderr).to.deep.equal([name]);
    });
  }

  it("has its listed dependencies explained, and none of Yarn's own files", () => {
    configure(spyOn('execution(* *(..))', { dependencies: ['prices'] }));
    const { stdout, stderr } = yarn.run(['heddle', 'explain']);
    expect(stdout, stderr).to.include('prices.Price.net').and.include('Cart.total').and.not.include('.pnp');
  });

  it('is told of a mistyped pointcut while it runs', async () => {
    configure(spyOn('within(Clok)'));
    const app = yarn.start(['node', '--require', 'heddle/agent', 'server.cjs']);
    const [, pid] = await app.waitFor(/ready (\d+)\n/);
    for (let tries = 0; tries < 100 && !app.output.stderr.includes('matched nothing'); tries++) await sleep(200);
    process.kill(Number(pid), 'SIGKILL');
    expect((await app.exited).stderr).to.include('within(Clok) matched nothing');
  });

  it('can be attached to', async () => {
    configure({});
    const app = yarn.start(['node', '--inspect-port=0', 'server.cjs']);
    const [, pid] = await app.waitFor(/ready (\d+)\n/);
    const { stdout, stderr } = yarn.run(['heddle', 'attach', pid, '--log', 'within(Clock)', '--calls', '1']);
    process.kill(Number(pid), 'SIGKILL');
    await app.exited;
    expect(stdout, stderr).to.include('Clock.tick()');
  });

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
