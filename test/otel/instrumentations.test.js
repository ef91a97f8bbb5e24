const { expect } = require('chai');
const { AGENT, createApp, start, writeFiles } = require('../support/app.js');
const { OWN_SDK_PACKAGES, ownSdk, printedSpans } = require('./support.js');

const PACKAGES = [
  ...OWN_SDK_PACKAGES,
  '@opentelemetry/instrumentation-express',
  '@opentelemetry/instrumentation-http',
  'express',
];

const TRACING = ownSdk({
  rest: `const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
    const { ExpressInstrumentation } = require('@opentelemetry/instrumentation-express');
    module.exports = [new HttpInstrumentation(), new ExpressInstrumentation()];
    require('node:http');
    require('express');`,
});

/** For each line of input: switches the instrumentations, and serves itself one request in a trace of that name. */
const APP = `const http = require('node:http');
  const express = require('express');
  const tracer = require('@opentelemetry/api').trace.getTracer('app');
  process.stdin.on('data', (line) => {
    const [step, action] = JSON.parse(line);
    if (action) for (const instrumentation of require('./tracing.js')) instrumentation[action]();
    tracer.startActiveSpan(step, (span) => {
      const app = express().use(function greet(request, response) { response.end(); });
      const server = app.listen(0, '127.0.0.1', () => {
        const close = () => server.close(() => (span.end(), console.log('done ' + step)));
        const options = { host: '127.0.0.1', port: server.address().port, agent: false };
        http.request(options, (response) => response.resume().on('end', close)).end();
      });
    });
  });`;

// Each of these three is a function that an instrumentation replaces too.
const POINTCUT = 'execution(* node.http.request(..)) || execution(* use(..))';
const WOVEN = ['express.application.use', 'node.http.request', 'router.Router.use'];
const INSTRUMENTED = ['GET', 'GET /', 'middleware - greet'];

const configuration = (aspects) => ({ watch: true, dependencies: ['node:http', 'express', 'router'], aspects });
const ON = configuration([{ use: 'otel', pointcut: POINTCUT }]);

describe("otel beside OpenTelemetry's instrumentation of the same library", () => {
  let service;
  afterEach(() => service.child.kill());

  for (const [first, agent] of [
    ['the agent', ['--require', AGENT, '--require', './tracing.js']],
    ['the instrumentation', ['--require', './tracing.js', '--require', AGENT]],
  ]) {
    it(`gives each span once when ${first} loads first, and removing one leaves the other`, async () => {
      const dir = createApp({ 'app.js': APP, 'tracing.js': TRACING, 'heddle.json': ON }, PACKAGES);
      service = start(dir, { agent });
      const steps = [
        { name: 'both', expected: [...INSTRUMENTED, ...WOVEN] },
        { name: 'without Heddle', saved: configuration([]), expected: INSTRUMENTED },
        { name: 'with Heddle again', saved: ON, expected: [...INSTRUMENTED, ...WOVEN] },
        { name: 'without instrumentation', action: 'disable', expected: WOVEN },
        { name: 'with instrumentation again', action: 'enable', expected: [...INSTRUMENTED, ...WOVEN] },
      ];
      let reloads = 0;
      for (const { name, saved, action } of steps) {
        if (saved) writeFiles(dir, { 'heddle.json': saved });
        if (saved) await service.waitFor(new RegExp(`(reloaded[^]*){${++reloads}}`));
        service.child.stdin.write(JSON.stringify([name, action]));
        await service.waitFor(new RegExp(`done ${name}`));
      }
      service.child.stdin.end();
      const result = await service.exited;
      const spans = printedSpans(result);
      const namesIn = (step) => {
        const root = spans.find(({ name }) => name === step);
        return spans.filter((span) => span !== root && span.traceId === root.traceId).map(({ name }) => name);
      };
      expect(
        steps.map(({ name }) => [name, namesIn(name).sort()]),
        result.messages.join('\n'),
      ).to.deep.equal(steps.map(({ name, expected }) => [name, expected.toSorted()]));
    });
  }
});
