const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { AGENT, PROJECT, createApp, run, runUnchanged, writeFiles } = require('../support/app.js');
const { OWN_SDK_PACKAGES, otelOn, ownSdk, paths, printedSpans } = require('./support.js');

const SHOP = `const tracer = () => require('@opentelemetry/api').trace.getTracer('app');
class Cart {
  async pay(user, password) {
    await new Promise((resolve) => setTimeout(resolve, 1));
    return tracer().startActiveSpan('query', (span) => {
      const price = this.price(2);
      span.end();
      return { user, price };
    });
  }
  price(count) { return count * 3; }
  total() { return this.price(1) + this.price(2); }
  async refuse(password) { throw new RangeError('no such key ' + password + ' at db://me:hunter2@host'); }
  fail(error) { throw error; }
}
module.exports = { cart: new Cart(), tracer };`;

function appOf(code, { sdk, configuration = otelOn(), ...files } = {}) {
  const app = `require('./tracing.js'); const { cart, tracer } = require('./shop.js'); (async () => { ${code} })();`;
  const aspects = configuration.aspects.map((entry) => ({
    ...entry,
    pointcut: entry.on ?? 'within(Cart)',
    on: undefined,
  }));
  const all = { 'shop.js': SHOP, 'tracing.js': ownSdk(sdk), 'app.js': app, 'heddle.json': { aspects }, ...files };
  return createApp(all, OWN_SDK_PACKAGES);
}

const REQUEST = `await tracer().startActiveSpan('request', async (span) => {
  console.log(await cart.pay('ann', 'swordfish'));
  span.end();
});`;
const NESTED = [
  'request',
  'request > Cart.pay',
  'request > Cart.pay > query',
  'request > Cart.pay > query > Cart.price',
];

describe("otel with the app's own SDK", () => {
  for (const [order, agent] of [
    ['after the agent', ['--require', AGENT]],
    ['before the agent', ['--require', './tracing.js', '--require', AGENT]],
  ]) {
    it(`nests spans both ways when the SDK starts ${order}`, () => {
      const dir = appOf(REQUEST);
      const result = runUnchanged(dir, { agent });
      const spans = printedSpans(result);
      expect(paths(spans)).to.deep.equal(NESTED);
      expect(spans.find(({ name }) => name === 'Cart.price').attributes).to.deep.equal({
        'code.function.name': 'Cart.price',
        'code.file.path': path.join(dir, 'shop.js'),
        'code.line.number': 11,
      });
      expect(result.messages).to.deep.equal([]);
    });
  }

  it('begins when a late SDK does, and follows one that is replaced', () => {
    const app = `const { cart } = require('./shop.js');
      cart.total();
      setTimeout(() => {
        require('./tracing.js');
        cart.price(1);
        const { trace } = require('@opentelemetry/api');
        trace.disable();
        const spanProcessors = [{ onStart() {}, onEnd: (span) => console.log(span.name) }];
        trace.setGlobalTracerProvider(new (require('@opentelemetry/sdk-trace-node').NodeTracerProvider)({ spanProcessors }));
        cart.price(2);
      }, 10);`;
    const result = run(appOf('', { 'app.js': app }));
    expect([paths(printedSpans(result)), result.stdout, result.messages]).to.deep.equal([
      ['Cart.price'],
      'Cart.price\n',
      [],
    ]);
  });

  it('finds an SDK that was registered through an older API than it has loaded', () => {
    const rest = `globalThis[Symbol.for('opentelemetry.js.api.1')].version = '1.4.0';`;
    const result = run(appOf('cart.total();', { sdk: { rest } }));
    expect(paths(printedSpans(result))).to.deep.equal(['Cart.total', ...Array(2).fill('Cart.total > Cart.price')]);
  });

  it('records values and errors with secrets masked', () => {
    const code = `await cart.pay('ann', 'swordfish'); await cart.refuse('swordfish').catch(() => {});`;
    const result = run(appOf(code, { configuration: otelOn({ values: true, redact: ['user'] }) }));
    const [pay, refuse] = printedSpans(result).slice(-2);
    expect(pay.attributes).to.include({
      'heddle.args': '["[redacted]","[redacted]"]',
      'heddle.result': '{"user":"[redacted]","price":6}',
    });
    const message = 'no such key [redacted] at db://me:[redacted]@host';
    expect([pay.status, refuse.status]).to.deep.equal([{ code: 0 }, { code: 2, message }]);
    expect(refuse.attributes['error.type']).to.equal('RangeError');
    expect(refuse.events).to.have.length(1);
    expect(refuse.events[0]).to.include({
      name: 'exception',
      'exception.type': 'RangeError',
      'exception.message': message,
    });
    expect(refuse.events[0]['exception.stacktrace']).to.match(
      /^RangeError: no such .*\n {4}at Cart.refuse .*shop.js:13:/,
    );
    expect(result.stderr).not.to.match(/swordfish|hunter2/);
  });

  it('masks a secret argument in an error, even without values', () => {
    const result = run(appOf(`await cart.refuse('swordfish').catch(() => {});`));
    expect(printedSpans(result)[0].status.message).to.equal('no such key [redacted] at db://me:[redacted]@host');
    expect(result.stderr).not.to.include('swordfish');
  });

  it("leaves errors as they are, and runs none of the app's code to read them", () => {
    const code = `const attempt = (error) => { try { cart.fail(error); } catch (caught) { return caught === error; } };
      const amended = new Error('first');
      console.log(attempt(amended));
      amended.message = 'second';
      console.log(amended.stack.split('\\n')[0]);
      const read = new Error('read');
      void read.stack;
      let runs = 0;
      const hook = (Error.prepareStackTrace = () => runs++);
      const traps = { get: () => runs++, getOwnPropertyDescriptor: () => void runs++ };
      const odd = [read, new Error('lazy'), { get stack() { return runs++; } }, new Proxy({}, traps), null, 'text'];
      console.log(odd.map(attempt), runs, Error.prepareStackTrace === hook);
      cart.refuse('unhandled');`;
    const result = runUnchanged(appOf(code));
    const spans = printedSpans(result);
    expect(result.status).to.equal(1);
    expect(spans.map(({ status }) => status.code)).to.deep.equal(Array(8).fill(2));
    const hasFrames = spans.map(({ events }) => /app\.js:\d+/.test(events[0]['exception.stacktrace']));
    expect(hasFrames.slice(0, 7)).to.deep.equal([true, true, true, false, false, false, false]);
  });

  it('asks the sampler once for a trace that it drops, and for each remote parent', () => {
    const provider = `sampler: { shouldSample: (context, id, name) => (console.log(name), { decision: 0 }) }`;
    const code = `cart.total();
      const { context, trace } = require('@opentelemetry/api');
      const remote = { traceId: 'a'.repeat(32), spanId: 'b'.repeat(16), traceFlags: 0, isRemote: true };
      context.with(trace.setSpanContext(context.active(), remote), () => cart.total());`;
    const result = run(appOf(code, { sdk: { provider } }));
    expect([result.stdout, result.stderr]).to.deep.equal(['Cart.total\nCart.total\n', '']);
  });

  it('gives a call that two entries match one span, with the values that either asks for', () => {
    const aspects = [{ use: 'otel' }, { use: 'otel', on: 'execution(* price(..))', options: { values: true } }];
    const spans = printedSpans(run(appOf('cart.total();', { configuration: { aspects } })));
    expect(paths(spans, ({ name, attributes }) => name + (attributes['heddle.args'] ?? ''))).to.deep.equal([
      'Cart.total',
      'Cart.total > Cart.price[1]',
      'Cart.total > Cart.price[2]',
    ]);
  });

  it("makes no spans of the app's own span processor while that handles a woven call", () => {
    const configuration = { aspects: [{ use: 'otel', on: 'execution(* refuse(..)) || file("tracing.js")' }] };
    const result = run(appOf(`await cart.refuse().catch(() => {});`, { configuration }));
    expect(paths(printedSpans(result))).to.deep.equal(['Cart.refuse']);
  });

  it('keeps a throwing SDK from the app, and says so once', () => {
    const provider = `spanProcessors: [{ onStart({ name }) { if (name === 'Cart.price') throw new Error('full'); },
      onEnd() { throw new Error('closed'); } }]`;
    const { messages } = runUnchanged(appOf('console.log(cart.total());', { sdk: { provider } }));
    expect(messages).to.deep.equal(['heddle: the OpenTelemetry SDK threw, so a span is lost: full']);
  });

  it('puts the ids of its spans in JSON log lines', () => {
    const aspects = [{ use: 'otel' }, { use: 'log', options: { format: 'json' } }];
    const result = run(appOf(REQUEST, { configuration: { aspects } }));
    const ids = ({ name, traceId, spanId }) => ({ name, traceId, spanId });
    const lines = result.stderr.match(/^\{.*/gm).map((line) => ids(JSON.parse(line)));
    expect(lines).to.have.length(2);
    expect(lines).to.deep.equal(
      printedSpans(result)
        .filter(({ scope }) => scope === 'heddle')
        .map(ids),
    );
  });

  it('says once that there is no SDK, and names the option', () => {
    const aspects = [{ use: 'otel' }, { use: 'otel', options: { values: true } }];
    const { messages } = runUnchanged(
      appOf('console.log(cart.total());', { 'tracing.js': '', configuration: { aspects } }),
    );
    expect(messages).to.have.length(1);
    expect(messages[0]).to.match(/no OpenTelemetry SDK.*"sdk": true/);
  });

  it('says that an SDK without a context manager cannot nest spans', () => {
    const result = run(appOf('cart.total();', { sdk: { register: 'contextManager: null' } }));
    expect(paths(printedSpans(result))).to.deep.equal(['Cart.price', 'Cart.price', 'Cart.total']);
    expect(result.messages.join()).to.match(/^heddle: otel cannot nest spans[^:]*$/);
  });
});

describe("OpenTelemetry's packages", () => {
  const manifest = require('../../package.json');
  let agent;

  before(() => {
    const heddle = createApp({ 'package.json': manifest }, Object.keys(manifest.dependencies));
    for (const name of ['agent', 'dist'])
      fs.cpSync(path.join(PROJECT, name), path.join(heddle, name), { recursive: true });
    agent = ['--require', path.join(heddle, 'agent')];
  });

  const bareApp = (options, packages) =>
    createApp(
      { 'shop.js': 'exports.pay = () => 1;', 'app.js': 'require("./shop.js").pay();', 'heddle.json': otelOn(options) },
      packages,
    );

  it('are named in an install command when they are missing or too old', () => {
    const api = run(bareApp({}), { agent });
    expect(api.status).to.equal(2);
    expect(api.stderr).to.match(/^heddle: heddle.json:\d+:\d+: otel needs[^]*npm install @opentelemetry\/api@1.9\n/);

    const dir = bareApp({ sdk: true }, ['@opentelemetry/api']);
    const old = 'node_modules/@opentelemetry/core';
    writeFiles(dir, { [`${old}/package.json`]: { version: '1.30.1' }, [`${old}/index.js`]: '' });
    const sdk = run(dir, { agent, env: { OTEL_TRACES_EXPORTER: 'none' } });
    expect(sdk.status).to.equal(2);
    expect(sdk.messages[0]).to.include('context-async-hooks, core (1.30.1 is too old), exporter');
    const tested = Object.keys(manifest.peerDependencies).map(
      (name) => `${name}@${/\d+\.\d+/.exec(manifest.devDependencies[name])}`,
    );
    const forSpans = tested.filter((name) => !name.includes('metrics'));
    expect(sdk.stderr).to.include(`run: npm install ${forSpans.join(' ')}\n`);

    const metrics = run(bareApp({ sdk: true, metrics: true }), { agent });
    expect(/run: npm install (.*)/.exec(metrics.stderr)[1].split(' ')).to.have.members(tested);
  });

  it("are found beside the entry script, from its workers too, where Heddle's own folder has none", () => {
    const dir = createApp({ 'heddle.json': { aspects: [{ use: 'otel', pointcut: 'execution(* pay())' }] } });
    const app = `require('./tracing.js');
      function pay() {}
      pay();
      const { Worker, isMainThread } = require('node:worker_threads');
      if (isMainThread) new Worker(__filename);`;
    fs.renameSync(createApp({ 'app.js': app, 'tracing.js': ownSdk() }, OWN_SDK_PACKAGES), path.join(dir, 'service'));
    const result = run(dir, { agent, args: ['service/app.js'] });
    expect(paths(printedSpans(result)), result.stderr).to.deep.equal(['service.app.pay', 'service.app.pay']);
  });

  it('are not loaded unless an entry uses them', () => {
    const app = 'console.log(Object.keys(require.cache).filter((file) => /@opentelemetry|aspects.otel/.test(file)));';
    const aspects = [
      { use: 'log', pointcut: 'within(*)' },
      { ...otelOn({ sdk: true }).aspects[0], enabled: false },
    ];
    expect(run(createApp({ 'app.js': app, 'heddle.json': { aspects } })).stdout).to.equal('[]\n');
  });
});
