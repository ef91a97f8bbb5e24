// CPU time per span of the otel aspect, as a ratio to a hand-written span of the same SDK. Run `npm run build` first.
// It counts all of the app's threads, up to the moment when a receiver on loopback has every span.
const { once } = require('node:events');
const http = require('node:http');
const { createApp, start } = require('../test/support/app.js');

const ROUNDS = 5;
const CALLS_PER_TRACE = 10;
const WARM_UP_CALLS = 30_000;
const PACKAGES = ['api', 'sdk-trace-node', 'exporter-trace-otlp-proto'].map((name) => `@opentelemetry/${name}`);

const TRACING = `const { NodeTracerProvider, BatchSpanProcessor } = require('@opentelemetry/sdk-trace-node');
  const { OTLPTraceExporter } = require('@opentelemetry/exporter-trace-otlp-proto');
  new NodeTracerProvider({ spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())] }).register();`;

const shopOf = (wrap) => `const tracer = require('@opentelemetry/api').trace.getTracer('shop');
  class Cart {
    total(item) { ${wrap('total', `let sum = 0; for (let n = 1; n < ${CALLS_PER_TRACE}; n++) sum += this.price(item, n); return sum;`)} }
    price(item, count) { ${wrap('price', 'return item.cost * count;')} }
  }
  module.exports = new Cart();`;
const bare = (name, body) => body;
const byHand = (name, body) => `
  const attributes = { 'code.function.name': 'Cart.${name}', 'code.file.path': __filename, 'code.line.number': 3 };
  return tracer.startActiveSpan('Cart.${name}', { attributes }, (span) => { try { ${body} } finally { span.end(); } });`;

/** Each line of input asks for a number of calls, and first gets the CPU time so far. */
const APP = `const cart = require('./shop.js');
  let step = 0;
  process.stdin.on('data', async (calls) => {
    const { user, system } = process.cpuUsage();
    const number = step++;
    for (let done = 0; done < Number(calls); done += ${CALLS_PER_TRACE}) {
      cart.total({ name: 'tea', cost: 3 });
      if (done % 500 === 0) await new Promise((resolve) => setTimeout(resolve, process.env.PAUSE));
    }
    console.log('step', number, user + system);
  });`;

const CASES = [
  { name: 'sampled: by hand', isSampled: true },
  { name: "sampled: otel, the app's SDK", isSampled: true, options: {} },
  { name: 'sampled: otel, with values', isSampled: true, options: { values: true } },
  { name: 'sampled: otel, "sdk": true', isSampled: true, options: { sdk: true } },
  { name: 'not sampled: by hand', isSampled: false },
  { name: 'not sampled: otel', isSampled: false, options: {} },
];

async function startReceiver() {
  const receiver = { spans: 0 };
  receiver.server = http.createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString('latin1');
    receiver.spans += body.split('code.function.name').length - 1;
    response.end();
    receiver.server.emit('spans');
  });
  await once(receiver.server.listen(0, '127.0.0.1').unref(), 'listening');
  return receiver;
}

/** Microseconds per call. */
async function measure({ isSampled, options }, receiver) {
  const dir = createApp(
    {
      'shop.js': shopOf(options ? bare : byHand),
      'app.js': (options?.sdk ? '' : TRACING) + APP,
      'heddle.json': { aspects: [{ use: 'otel', pointcut: 'within(Cart)', options }] },
    },
    PACKAGES,
  );
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${receiver.server.address().port}`,
    OTEL_TRACES_SAMPLER: 'parentbased_traceidratio',
    OTEL_TRACES_SAMPLER_ARG: isSampled ? '1' : '0',
    OTEL_BSP_SCHEDULE_DELAY: '200',
    OTEL_BSP_MAX_QUEUE_SIZE: '1000000',
    PAUSE: isSampled ? '10' : '0',
  };
  const app = start(dir, options ? { env } : { env, agent: false });
  const calls = isSampled ? 60_000 : 500_000;
  const readings = [];
  for (const [step, count] of [WARM_UP_CALLS, calls, 0].entries()) {
    const due = receiver.spans + (isSampled ? count : 0);
    app.child.stdin.write(`${count}`);
    readings.push(Number((await app.waitFor(new RegExp(`step ${step} (\\d+)\\n`)))[1]));
    while (receiver.spans < due) await once(receiver.server, 'spans', { signal: AbortSignal.timeout(30_000) });
  }
  app.child.stdin.end();
  const { stderr } = await app.exited;
  if (stderr !== '') throw new Error(stderr);
  return (readings[2] - readings[1]) / calls;
}

async function main() {
  const receiver = await startReceiver();
  const costs = CASES.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, one] of CASES.entries()) costs[index].push(await measure(one, receiver));
  }
  const medians = costs.map((list) => list.toSorted((a, b) => a - b)[ROUNDS >> 1]);
  console.log(`Node ${process.version}: median CPU time per call over ${ROUNDS} rounds`);
  for (const [index, { name, isSampled }] of CASES.entries()) {
    const ratio = medians[index] / medians[CASES.findIndex((one) => one.isSampled === isSampled)];
    console.log(`${name.padEnd(32)}${medians[index].toFixed(2).padStart(7)} µs  ${ratio.toFixed(2)} × by hand`);
  }
}

void main();
