const path = require('node:path');
const { expect } = require('chai');
const { PROJECT, createApp, run } = require('../support/app.js');
const { decodeRequest } = require('./protocol.js');
const { paths } = require('./support.js');

const APP = `class Cart {
  pay(user, password) { setTimeout(() => this.mail(), 5); return this.price(); }
  price() { return 3; }
  mail() { try { this.fail(); } catch {} }
  fail() { throw new RangeError('half a pair: \\ud83d'); }
  hang() { return new Promise(() => {}); }
}
const { Worker, isMainThread } = require('node:worker_threads');
const cart = new Cart();
cart.price();
if (isMainThread) cart.pay('ann', 'swordfish'), cart.hang(), new Worker(__filename);`;

describe('heddle export --format otlp', () => {
  let dir, spans, startedAt;

  function exported(format, env) {
    const args = [path.join(PROJECT, 'dist/cli/main.js'), 'export', 'heddle-traces', '--format', format];
    const { stdout, stderr, status } = run(dir, { agent: false, args, env });
    expect(status, stderr).to.equal(0);
    return stdout;
  }
  const named = (name) => spans.find((span) => span.name === name);

  before(() => {
    const aspects = [{ use: 'trace', pointcut: 'within(Cart)', options: { values: true } }];
    dir = createApp({ 'app.js': APP, 'heddle.json': { aspects } });
    startedAt = Date.now();
    run(dir);
    spans = decodeRequest(exported('otlp'), true);
  });

  it('gives a trace for each root, with calls that began after their parent had ended', () => {
    const below = ['', ' > Cart.mail', ' > Cart.mail > Cart.fail', ' > Cart.price'].map((rest) => `Cart.pay${rest}`);
    expect(paths(spans)).to.deep.equal(['Cart.hang', ...below, 'Cart.price', 'Cart.price']);
    expect(new Set(spans.map(({ traceId }) => traceId)).size).to.equal(4);
    expect(new Set(spans.map(({ spanId }) => spanId)).size).to.equal(7);
  });

  it('describes calls as the otel aspect does', () => {
    const { 'heddle.running_ms': running, ...attributes } = named('Cart.pay').attributes;
    expect(running).to.be.above(0);
    expect(attributes).to.deep.equal({
      'code.function.name': 'Cart.pay',
      'code.file.path': path.join(dir, 'app.js'),
      'code.line.number': 2,
      'thread.id': 0,
      'heddle.args': '["ann","[redacted]"]',
      'heddle.result': '3',
    });
    const message = 'half a pair: \ufffd';
    expect(named('Cart.fail').status).to.deep.equal({ code: 2, message });
    expect(named('Cart.fail').events).to.deep.equal([
      { name: 'exception', 'exception.type': 'RangeError', 'exception.message': message },
    ]);
    expect(named('Cart.hang').attributes['heddle.unfinished']).to.equal(true);
  });

  it('keeps the recorded times', () => {
    const call = JSON.parse(/.*"Cart.pay".*/.exec(exported('jsonl'))[0]);
    const { start, end } = named('Cart.pay');
    expect(Number(start / 1000n) / 1000)
      .to.be.closeTo(call.start, 0.002)
      .and.above(startedAt);
    expect(Number(end - start) / 1e6).to.be.closeTo(call.duration, 0.001);
  });

  it('gives the same ids again, and names the service by its folder or OTEL_SERVICE_NAME', () => {
    const again = decodeRequest(exported('otlp', { OTEL_SERVICE_NAME: 'shop' }), true);
    const ids = ({ traceId, spanId }) => traceId + spanId;
    expect(again.map(ids)).to.deep.equal(spans.map(ids));
    expect([spans, again].map(([{ resource }]) => resource['service.name'])).to.deep.equal([
      path.basename(dir),
      'shop',
    ]);
  });

  it('is read by a decoder that refuses what OTLP does not define', () => {
    const decoding = (span) => () =>
      decodeRequest(JSON.stringify({ resourceSpans: [{ scopeSpans: [{ spans: [span] }] }] }), true);
    expect(decoding({ trace_id: '' })).to.throw('no field trace_id');
    expect(decoding({ kind: 'SPAN_KIND_INTERNAL' })).to.throw('kind');
    expect(() => decodeRequest(Buffer.from([0x78, 1]), false)).to.throw('no field 15');
  });
});
