const { expect } = require('chai');
const { createApp, start } = require('../support/app.js');
const { otelOn, runWithSdk, startCollector } = require('./support.js');

const SHOP = { 'shop.js': 'exports.price = (text) => 3;' };
const JSON_PROTOCOL = { OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json' };
/** For a busy machine to notice that a process has ended. */
const SLACK_MS = 500;

/** The app makes one call, and stays until `count` requests have come. Its exit would wait for one more retry. */
async function runAgainst(answer, env = {}, count = 1) {
  const collector = await startCollector(answer);
  const app = `require('./shop.js').price(); process.stdin.resume();`;
  const dir = createApp({ ...SHOP, 'app.js': app, 'heddle.json': otelOn({ sdk: true }) });
  const { child, exited } = start(dir, { env: { ...collector.env, OTEL_BSP_SCHEDULE_DELAY: '0', ...env } });
  await collector.until(() => collector.requests.length >= count);
  child.stdin.end();
  const result = await exited;
  await collector.close();
  return { ...result, requests: collector.requests, spans: collector.spans() };
}

// The expected behaviour is that of the OTLP specification's section on OTLP/HTTP responses.
describe("otel's exporter, when the collector", () => {
  const once = (reply) => (index) => (index === 0 ? reply : {});
  const partly = (rejectedSpans, errorMessage) => () => ({ body: { partialSuccess: { rejectedSpans, errorMessage } } });
  const runs = {};

  // The first two mostly wait, so the others run beside them.
  before(async () => {
    const cases = {
      throttled: [once({ status: 429, headers: { 'retry-after': '2' } }), {}, 2],
      unavailable: [(index) => (index < 2 ? { status: 503 } : {}), JSON_PROTOCOL, 3],
      refused: [() => ({ status: 400 })],
      partial: [partly('1', 'too old\nheddle: forged')],
      partialJson: [partly('1', 'too old'), JSON_PROTOCOL],
      warned: [partly('0', 'upgrade soon')],
      emptyPartial: [partly('0', ''), JSON_PROTOCOL],
    };
    const waiting = Object.entries(cases);
    const work = async () => {
      for (let next; (next = waiting.shift());) runs[next[0]] = await runAgainst(...next[1]);
    };
    await Promise.all([work(), work(), work()]);
  });

  it('refuses the spans that are sent as the app exits, still says so', async () => {
    const files = { ...SHOP, 'app.js': `require('./shop.js').price();\nprocess.exit();` };
    const { stderr } = await runWithSdk(files, { answer: () => ({ status: 400 }) });
    expect(stderr).to.match(/^heddle: spans .* were lost: it answered 400/);
  });

  const gaps = ({ requests }) => requests.slice(1).map(({ time }, index) => time - requests[index].time);

  it('answers 429, sends the same spans again after Retry-After', () => {
    const { requests, spans, stderr } = runs.throttled;
    expect([requests.length, spans, stderr]).to.deep.equal([2, requests[0].spans, '']);
    expect(gaps(runs.throttled)[0]).to.be.at.least(1990);
  });

  it('answers 503, tries again after waits that grow', () => {
    const { requests, spans, stderr } = runs.unavailable;
    expect([requests.length, spans.length, stderr]).to.deep.equal([3, 1, '']);
    // 1 s and 1.5 s, each with a fifth of jitter.
    expect(gaps(runs.unavailable)[0]).to.be.at.least(790);
    expect(gaps(runs.unavailable)[1]).to.be.at.least(1190);
  });

  for (const [behaviour, name, message] of [
    ['answers 400', 'refused', /^heddle: spans .* were lost: it answered 400 Bad Request$/],
    ['rejects some spans', 'partial', /^heddle: spans .* were lost: it rejected 1: too old\\nheddle: forged$/],
    ['rejects some spans in JSON', 'partialJson', /^heddle: spans .* were lost: it rejected 1: too old$/],
    ['accepts all with a warning', 'warned', /^heddle: OpenTelemetry warns: upgrade soon$/],
    ['sends an empty partial success', 'emptyPartial', /^$/],
  ]) {
    it(`${behaviour}, does not try again, and tells what there is to tell`, () => {
      const { requests, messages, status } = runs[name];
      expect([requests.length, status]).to.deep.equal([1, 0]);
      expect(messages.join('\n')).to.match(message);
    });
  }

  for (const state of ['is down', 'never answers']) {
    it(`${state}, costs bounded memory, one message and at most two seconds at exit`, async () => {
      const closed = await startCollector();
      await closed.close();
      // Kept, the spans of the measured rounds would take over 20 MB.
      const app = `const { price } = require('./shop.js');
        const round = async () => {
          for (let count = 0; count < 500; count++) price(Array(5).fill(count + 'x'.repeat(190)));
          await new Promise((resolve) => setTimeout(resolve, 5));
        };
        const used = async (rounds) => {
          while (rounds-- > 0) await round();
          gc();
          return process.memoryUsage().heapUsed;
        };
        (async () => {
          const before = await used(10);
          console.log(JSON.stringify({ growth: (await used(40)) - before, doneAt: Date.now() }));
          process.exitCode = 3;
        })();`;
      const aspects = [{ use: 'otel', pointcut: 'within(shop)', options: { sdk: true, values: true } }];
      const env = { OTEL_BSP_MAX_QUEUE_SIZE: '1024', ...(state === 'is down' && closed.env) };
      const options = { answer: () => 'never', args: ['--expose-gc', 'app.js'], env };
      const result = await runWithSdk({ ...SHOP, 'app.js': app, 'heddle.json': { aspects } }, options);
      const { growth, doneAt } = JSON.parse(result.stdout);
      expect(growth).to.be.below(3e6);
      expect(result.requests.flatMap(({ spans }) => spans).length).to.be.at.most(1024 + 512);
      expect(result.endedAt - doneAt).to.be.below(2000 + SLACK_MS);
      expect(result.status).to.equal(3);
      expect(result.messages.join('\n')).to.match(/^heddle: spans for the collector at http:\S+ were lost: .*$/);
    });
  }
});
