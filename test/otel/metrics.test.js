const { once } = require('node:events');
const http = require('node:http');
const { expect } = require('chai');
const { createApp, run, start } = require('../support/app.js');
const { otelOn } = require('./support.js');

const SHOP = `exports.buy = async function buy(item) {
  await new Promise((resolve) => setTimeout(resolve, 12));
  if (item === 'rum') throw new RangeError('too young');
};
exports.price = function price() {
  return 3;
};`;

const CALLS = `await shop.buy('tea');
  await shop.buy('rum').catch(() => {});
  for (let count = 0; count < 3000; count++) shop.price();`;

const COUNTS = { 'shop.buy': 1, 'shop.buy RangeError': 1, 'shop.price': 3000 };

const labelOf = (attributes) => [attributes['code.function.name'], attributes['error.type'] ?? []].flat().join(' ');

describe("otel's metrics", () => {
  it("go to the app's MeterProvider from when it is registered, once for two entries", () => {
    const { aspects } = otelOn({ metrics: true });
    const app = `const { metrics } = require('@opentelemetry/api');
      const { MeterProvider, MetricReader } = require('@opentelemetry/sdk-metrics');
      const shop = require('./shop.js');
      class Reader extends MetricReader {}
      async function main() {
        shop.price();
        const reader = new Reader();
        metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
        ${CALLS}
        const { resourceMetrics } = await reader.collect();
        console.log(JSON.stringify(resourceMetrics.scopeMetrics[0].metrics));
      }
      main();`;
    const files = { 'app.js': app, 'shop.js': SHOP, 'heddle.json': { aspects: [...aspects, ...aspects] } };
    const { stdout, stderr } = run(createApp(files, ['@opentelemetry/api', '@opentelemetry/sdk-metrics']));
    expect(stderr).to.equal('');
    const [{ descriptor, dataPoints }] = JSON.parse(stdout);
    expect(descriptor).to.include({ name: 'heddle.call.duration', unit: 's', type: 'HISTOGRAM' });
    expect(Object.fromEntries(dataPoints.map(({ attributes, value }) => [labelOf(attributes), value.count]))).to.eql(
      COUNTS,
    );
    expect(dataPoints[0].value.sum).to.be.within(0.01, 10);
    expect(dataPoints[0].value.buckets.boundaries).to.include.members([0.001, 0.005, 10]);
  });

  it('reach the collector with "sdk": true, also unsampled and after process.exit()', async () => {
    const received = [];
    const collector = http.createServer(async (request, response) => {
      received.push([request.url, JSON.parse(Buffer.concat(await request.toArray()))]);
      response.end('{}');
    });
    await once(collector.listen(0, '127.0.0.1'), 'listening');
    const dir = createApp({
      'app.js': `const shop = require('./shop.js');\nasync function main() {\n${CALLS}\nprocess.exit(3);\n}\nmain();`,
      'shop.js': SHOP,
      'heddle.json': otelOn({ sdk: true, metrics: true }),
    });
    const env = {
      OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${collector.address().port}`,
      OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
      OTEL_TRACES_SAMPLER: 'always_off',
    };
    const { status, stderr } = await start(dir, { env }).exited;
    collector.close();
    expect([status, stderr]).to.deep.equal([3, '']);
    const [url, { resourceMetrics }] = received.at(-1);
    const [{ name, histogram }] = resourceMetrics[0].scopeMetrics[0].metrics;
    const plain = (list) => Object.fromEntries(list.map(({ key, value }) => [key, value.stringValue]));
    expect([url, name]).to.deep.equal(['/v1/metrics', 'heddle.call.duration']);
    const counts = histogram.dataPoints.map(({ attributes, count }) => [labelOf(plain(attributes)), Number(count)]);
    expect(Object.fromEntries(counts)).to.deep.equal(COUNTS);
  });

  it('are said to be missing where the app has no SDK', () => {
    const files = {
      'app.js': `require('./shop.js').price();`,
      'shop.js': SHOP,
      'heddle.json': otelOn({ metrics: true }),
    };
    expect(run(createApp(files)).messages.join()).to.match(/^heddle: otel makes no spans and no metrics[^,]*,[^,]*$/);
  });
});
