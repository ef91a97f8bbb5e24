const { once } = require('node:events');
const http = require('node:http');
const zlib = require('node:zlib');
const { expect } = require('chai');
const { createApp, start } = require('../support/app.js');
const { decodeRequest, encodeResponse } = require('./protocol.js');

/**
 * A collector on loopback. `answer(index)` gives `{ status, headers, body }` for each request, or `'never'`.
 * `spans()` are those that it accepted, and throws if a request was not valid OTLP.
 */
async function startCollector(answer = () => ({})) {
  const requests = [];
  const faults = [];
  const server = http.createServer(async (request, response) => {
    try {
      const { headers, url } = request;
      const bytes = Buffer.concat(await request.toArray());
      expect(request.method).to.equal('POST');
      expect(headers['content-type']).to.be.oneOf(['application/json', 'application/x-protobuf']);
      const isJson = headers['content-type'] === 'application/json';
      const spans = decodeRequest(headers['content-encoding'] === 'gzip' ? zlib.gunzipSync(bytes) : bytes, isJson);
      const reply = answer(requests.length);
      const status = reply === 'never' ? undefined : (reply.status ?? 200);
      requests.push({ url, headers, spans, status, time: performance.now() });
      server.emit('spans');
      if (status === undefined) return;
      response.writeHead(status, { 'content-type': headers['content-type'], ...reply.headers });
      response.end(encodeResponse(reply.body ?? {}, isJson));
    } catch (error) {
      faults.push(error);
      response.writeHead(400).end();
      server.emit('spans');
    }
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const spans = () => {
    if (faults.length > 0) throw faults[0];
    return requests.filter(({ status }) => status === 200).flatMap((request) => request.spans);
  };
  return {
    env: { OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${server.address().port}` },
    requests,
    spans,
    async until(isDone) {
      while (!isDone(spans())) await once(server, 'spans');
    },
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}

/** A configuration with an `otel` entry on everything in `shop.js`. */
function otelOn(options = {}, rest = {}) {
  return { aspects: [{ use: 'otel', pointcut: 'file("shop.*")', options }], ...rest };
}

/** Runs an app with `"sdk": true` to its end, against a collector of its own. */
async function runWithSdk(files, { env, answer, packages, ...options } = {}) {
  const collector = await startCollector(answer);
  const dir = createApp({ 'heddle.json': otelOn({ sdk: true }), ...files }, packages);
  const result = await start(dir, { ...options, env: { ...collector.env, ...env } }).exited;
  await collector.close();
  return { ...result, endedAt: Date.now(), requests: collector.requests, spans: collector.spans() };
}

/** An app's own SDK, as `tracing.js`. It prints each span on stderr, which `printedSpans` reads. */
function ownSdk({ provider = '', register = '', rest = '' } = {}) {
  return `const sdk = require('@opentelemetry/sdk-trace-node');
    const printer = { onStart() {}, onEnd(span) {
      const { name, attributes, status, parentSpanContext, instrumentationScope } = span;
      const events = span.events.map((event) => ({ name: event.name, ...event.attributes }));
      process._rawDebug('span ' + JSON.stringify({ ...span.spanContext(), name, attributes, status, events,
        parentSpanId: parentSpanContext?.spanId, scope: instrumentationScope.name }));
    } };
    new sdk.NodeTracerProvider({ spanProcessors: [printer], ${provider} }).register({ ${register} });
    ${rest}`;
}

const OWN_SDK_PACKAGES = ['@opentelemetry/api', '@opentelemetry/sdk-trace-node'];

function printedSpans({ stderr }) {
  return [...stderr.matchAll(/^span (.*)$/gm)].map(([, json]) => JSON.parse(json));
}

/** Each span as the names from its root down, sorted. A parent that is missing, or in another trace, is `?`. */
function paths(spans, label = (span) => span.name) {
  const pathOf = (span) => {
    if (!span.parentSpanId) return label(span);
    const parent = spans.find(({ spanId, traceId }) => spanId === span.parentSpanId && traceId === span.traceId);
    return `${parent ? pathOf(parent) : '?'} > ${label(span)}`;
  };
  return spans.map(pathOf).sort();
}

module.exports = { OWN_SDK_PACKAGES, otelOn, ownSdk, paths, printedSpans, runWithSdk, startCollector };
