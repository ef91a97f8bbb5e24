const { expect } = require('chai');
const { AGENT, createApp, start, writeFiles } = require('../support/app.js');
const { OWN_SDK_PACKAGES, otelOn, ownSdk, paths, printedSpans, runWithSdk, startCollector } = require('./support.js');

const SHOP = { 'shop.js': 'exports.pay = () => exports.price(); exports.price = () => 3;' };
const PAY = `const shop = require('./shop.js'); shop.pay();`;
const PAID = ['shop.pay', 'shop.pay > shop.price'];
const KINDS = { 2: 'server', 3: 'client' };
const label = ({ name, kind }) => KINDS[kind] ?? name;

const LISTEN = `.listen(0, '127.0.0.1', function () { console.log('port', this.address().port); });`;
const FRONT = `class Orders {
    async place() { return [await this.byFetch(), await this.byHttp()].join(); }
    async byFetch() { return (await fetch(process.env.STOCK + '/?token=swordfish')).text(); }
    byHttp() { return new Promise((done) => get(process.env.STOCK, (response) => response.on('data', done))); }
  }
  createServer(async (request, response) => response.end(await new Orders().place()))${LISTEN}`;
const BACK = `class Stock { reserve() { return 'ok'; } }
  createServer((request, response) => response.end(new Stock().reserve()))${LISTEN}`;
const MODULES = {
  'shop.cjs': `const { createServer, get } = require('node:http');`,
  'shop.mjs': `import { createServer, get } from 'node:http';`,
};

describe('otel with "sdk": true', () => {
  const running = [];
  afterEach(() => running.splice(0).forEach(({ child }) => child.kill()));

  async function startService(file, code, env) {
    const dir = createApp({ [file]: MODULES[file] + code, 'heddle.json': otelOn({ sdk: true }) });
    const service = start(dir, { args: [file], env: { OTEL_BSP_SCHEDULE_DELAY: '10', ...env } });
    running.push(service);
    return `http://127.0.0.1:${(await service.waitFor(/port (\d+)/))[1]}`;
  }

  for (const [frontFile, backFile] of [
    ['shop.cjs', 'shop.mjs'],
    ['shop.mjs', 'shop.cjs'],
  ]) {
    it(`sends one trace from a service in ${frontFile} to one in ${backFile}, as protobuf and JSON`, async () => {
      const collector = await startCollector();
      const json = { OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json' };
      const STOCK = await startService(backFile, BACK, { ...collector.env, ...json, OTEL_SERVICE_NAME: 'stock' });
      const front = await startService(frontFile, FRONT, { ...collector.env, STOCK, OTEL_SERVICE_NAME: 'orders' });
      const headers = { traceparent: `00-${'a'.repeat(32)}-${'b'.repeat(16)}-01`, tracestate: 'shop=1' };
      expect(await (await fetch(front, { headers })).text()).to.equal('ok,ok');
      await collector.until((spans) => spans.length >= 10);
      await collector.close();

      const spans = collector.spans();
      const all = paths(spans, (span) => `${span.resource['service.name']}:${label(span)}`);
      const through = (method) =>
        `? > orders:server > orders:Orders.place > orders:Orders.${method} > orders:client > stock:server > stock:Stock.reserve`;
      expect(all.filter((one) => one.endsWith('reserve'))).to.deep.equal([through('byFetch'), through('byHttp')]);
      expect(spans.map(({ traceId, traceState }) => traceId + traceState)).to.deep.equal(
        Array(10).fill(`${'a'.repeat(32)}shop=1`),
      );
      const types = new Set(collector.requests.map(({ url, headers }) => `${url} ${headers['content-type']}`));
      expect([...types]).to.have.members(['/v1/traces application/json', '/v1/traces application/x-protobuf']);
      const attributes = JSON.stringify(spans.map((span) => span.attributes));
      expect(attributes).to.include('token=[redacted]').and.not.include('swordfish');
      expect(running.map(({ output }) => output.stderr)).to.deep.equal(['', '']);
    });
  }

  for (const [ending, code, status] of [
    ['a normal end', `${PAY} process.on('beforeExit', () => console.log('once'));`, 0],
    ['process.exit()', `${PAY} console.log('once'); process.exit(7);`, 7],
    ['a crash', `${PAY} console.log('once'); throw new Error('crash');`, 1],
    [
      'calls in an exit handler',
      `const shop = require('./shop.js'); process.on('exit', () => shop.pay() && console.log('once'));`,
      0,
    ],
  ]) {
    it(`sends the last spans after ${ending}`, async () => {
      const result = await runWithSdk({ ...SHOP, 'app.js': code }, { env: { OTEL_BSP_SCHEDULE_DELAY: '60000' } });
      expect([paths(result.spans), result.stdout, result.status, result.messages]).to.deep.equal([
        PAID,
        'once\n',
        status,
        [],
      ]);
    });
  }

  it("sends a burst whole, the app's own spans, and those of workers and forks", async () => {
    const app = `${PAY} const { Worker, isMainThread } = require('node:worker_threads');
      if (isMainThread && !process.send) {
        new Worker(__filename).on('exit', () => require('node:child_process').fork(__filename));
        for (let count = 0; count < 3000; count++) shop.price();
        const tracer = require('@opentelemetry/api').trace.getTracer('app');
        const first = tracer.startSpan('manual');
        tracer.startSpan('linked', { links: [{ context: first.spanContext() }] }).end();
      }`;
    const options = { packages: ['@opentelemetry/api'], agent: false, env: { NODE_OPTIONS: `--require "${AGENT}"` } };
    const { spans, stderr } = await runWithSdk({ ...SHOP, 'app.js': app }, options);
    const named = (name) => spans.filter((span) => span.name === name);
    expect([named('shop.pay').length, named('shop.price').length, stderr]).to.deep.equal([3, 3003, '']);
    expect(named('linked').map(({ links }) => links.length)).to.deep.equal([1]);
  });

  it('makes no spans of its own work on woven core modules', async () => {
    const dependencies = ['crypto', 'fs', 'http', 'net', 'timers', 'zlib'].map((name) => `node:${name}`);
    const aspects = [
      {
        use: 'otel',
        pointcut: 'within(node..*) && cflow(within(shop)) || within(node.http..*)',
        options: { sdk: true, values: true },
      },
    ];
    const shop = `exports.pay = () => require('node:fs').existsSync('till');`;
    const { spans } = await runWithSdk({ 'shop.js': shop, 'app.js': PAY, 'heddle.json': { dependencies, aspects } });
    expect(paths(spans)).to.deep.equal(['node.fs.existsSync']);
  });

  it('goes by the standard variables', async () => {
    const env = {
      OTEL_RESOURCE_ATTRIBUTES: 'service.name=shop,team=a%20b',
      OTEL_EXPORTER_OTLP_HEADERS: 'x-key=1',
      OTEL_EXPORTER_OTLP_COMPRESSION: 'gzip',
      OTEL_TRACES_SAMPLER: 'parentbased_traceidratio',
      OTEL_TRACES_SAMPLER_ARG: '0.25',
      OTEL_ATTRIBUTE_VALUE_LENGTH_LIMIT: '4',
      OTEL_BSP_MAX_EXPORT_BATCH_SIZE: '100',
      OTEL_BSP_MAX_QUEUE_SIZE: 'many',
      OTEL_PROPAGATORS: 'tracecontext,b3',
    };
    const app = `${PAY} for (let count = 1; count < 1000; count++) shop.pay();`;
    const { spans, requests, messages } = await runWithSdk({ ...SHOP, 'app.js': app }, { env });
    expect(spans.length / 2).to.be.within(150, 350);
    expect(paths(spans)).to.deep.equal(PAID.flatMap((one) => Array(spans.length / 2).fill(one)));
    expect(spans[0].resource).to.include({ 'service.name': 'shop', team: 'a b' });
    expect(spans[0].attributes['code.function.name']).to.equal('shop');
    expect(requests[0].headers).to.include({ 'x-key': '1', 'content-encoding': 'gzip' });
    expect(Math.max(...requests.map((request) => request.spans.length))).to.equal(100);
    expect(messages.map((message) => /ignores (.*?):/.exec(message)[1])).to.deep.equal([
      '"b3" in OTEL_PROPAGATORS',
      '"many" in OTEL_BSP_MAX_QUEUE_SIZE',
    ]);
  });

  for (const [env, status, stderr] of [
    [{ OTEL_SDK_DISABLED: 'true' }, 0, /^$/],
    [{ OTEL_TRACES_EXPORTER: 'none' }, 0, /^$/],
    [{ OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' }, 2, /heddle.json:\d+.*"grpc".*\n[^]*http\/protobuf/],
    [{ OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: 'not a URL' }, 2, /TRACES_ENDPOINT is not an http or https URL/],
  ]) {
    it(`sends nothing with ${Object.entries(env)[0].join('=')}`, async () => {
      const result = await runWithSdk({ ...SHOP, 'app.js': PAY }, { env });
      expect([result.requests, result.status]).to.deep.equal([[], status]);
      expect(result.stderr).to.match(stderr);
    });
  }

  for (const [order, args] of [
    ['before', ['--require', './tracing.js', '--require', AGENT, 'app.js']],
    ['after', ['--require', AGENT, '--require', './tracing.js', 'app.js']],
  ]) {
    it(`gives way to an SDK that the app starts ${order} the agent`, async () => {
      const files = { ...SHOP, 'app.js': PAY, 'tracing.js': ownSdk() };
      const result = await runWithSdk(files, { agent: false, args, packages: OWN_SDK_PACKAGES });
      expect([paths(printedSpans(result)), result.spans]).to.deep.equal([PAID, []]);
      expect(result.messages.join('\n')).to.match(/^heddle: .*SDK of its own.*remove the option "sdk"$/);
    });
  }

  it('can be changed, removed and added again while the app runs', async () => {
    const collector = await startCollector();
    const app = `const shop = require('./shop.js');
      const http = require('node:http');
      const server = http.createServer((request, response) => response.end('' + shop.price())).listen(0, '127.0.0.1').unref();
      process.stdin.on('data', (step) => setTimeout(() => {
        const url = 'http://127.0.0.1:' + server.address().port;
        http.get(url, { agent: false }, (response) => response.resume().on('end', () => console.log('done ' + step)));
      }, 20));`;
    const watching = (...options) => ({ watch: true, aspects: options.flatMap((one) => otelOn(one).aspects) });
    const dir = createApp({ ...SHOP, 'app.js': app, 'heddle.json': watching({ sdk: true }) });
    const service = start(dir, { env: collector.env });
    running.push(service);
    const steps = [
      undefined,
      watching({ sdk: true, values: true }, { sdk: true }),
      watching(),
      watching({ sdk: true }),
    ];
    for (const [step, configuration] of steps.entries()) {
      if (configuration) writeFiles(dir, { 'heddle.json': configuration });
      await service.waitFor(new RegExp(`(reloaded[^]*){${step}}`));
      service.child.stdin.write(`${step}`);
      await service.waitFor(new RegExp(`done ${step}`));
    }
    service.child.stdin.end();
    expect((await service.exited).messages).to.have.length(3);
    await collector.close();
    const once = ['client', 'client > server', 'client > server > shop.price'];
    expect(paths(collector.spans(), label)).to.deep.equal(once.flatMap((one) => [one, one, one]));
    expect(collector.spans().filter(({ attributes }) => 'heddle.result' in attributes)).to.have.length(1);
  });
});
