// Runs in a thread of its own: the SDK's batch processor and OTLP exporter, fed by the relay.
import os = require('node:os');
import threads = require('node:worker_threads');
import type * as Api from '@opentelemetry/api';
import type * as Exporter from '@opentelemetry/exporter-trace-otlp-proto';
import type * as Resources from '@opentelemetry/resources';
import type * as Tracing from '@opentelemetry/sdk-trace';
import { causeOf, say } from '../../system/messages.js';
import { mark } from '../../system/threads.js';
import { FLUSHED, LOADED, NEVER, QUEUED, reportLoss } from './relay-protocol.js';
import type { Message, PlainContext, PlainSpan, ThreadData } from './relay-protocol.js';

const MAX_QUOTED_LENGTH = 300;
const PARTIAL_SUCCESS = 'Received Partial Success response:';

const { files, settings, counters } = threads.workerData as ThreadData;

/** The exporter tells of a partial success only in its log. */
function noteWarning(...parts: unknown[]): void {
  let text = parts.filter((part) => typeof part === 'string').join(' ');
  if (text.startsWith(PARTIAL_SUCCESS)) {
    const answer = JSON.parse(text.slice(PARTIAL_SUCCESS.length)) as { rejectedSpans?: unknown; errorMessage?: string };
    text = String(answer.errorMessage ?? '').slice(0, MAX_QUOTED_LENGTH);
    const rejected = Number(answer.rejectedSpans);
    if (rejected > 0) return reportLoss(settings, `it rejected ${rejected}: ${text}`, "see the collector's log");
  }
  // The export's own result follows, and says more.
  if (text === '' || text.startsWith('{')) return;
  if (mark('otel: a warning')) say(`OpenTelemetry warns: ${text.slice(0, MAX_QUOTED_LENGTH)}`);
}

function describeFailure(error: (Error & { code?: unknown }) | undefined): string {
  if (typeof error?.code === 'number') return `it answered ${error.code} ${error.message}`;
  // A refusal on each address of a name has a code but no message.
  return causeOf(error) || String(error?.code);
}

function createProcessor(): { add(span: PlainSpan): void; flush(): Promise<void> } {
  const api = require(files.api) as typeof Api;
  const quiet = (): void => {};
  const logger = { error: noteWarning, warn: noteWarning, info: quiet, debug: quiet, verbose: quiet };
  api.diag.setLogger(logger, api.DiagLogLevel.WARN);

  const resources = require(files.resources) as typeof Resources;
  const resource = resources
    .defaultResource()
    .merge(resources.resourceFromAttributes({ 'host.name': os.hostname(), 'process.pid': process.pid }))
    .merge(resources.detectResources({ detectors: [resources.envDetector] }));

  const { batching, protocol } = settings;
  const file = files[protocol === 'http/json' ? 'exporter-trace-otlp-http' : 'exporter-trace-otlp-proto'];
  // A flush sends the whole queue at once, beside what is under way.
  const concurrencyLimit = Math.ceil(batching.maxQueueSize / batching.maxExportBatchSize) + 4;
  const exporter = new (require(file) as typeof Exporter).OTLPTraceExporter({ concurrencyLimit });
  const reporting: Tracing.SpanExporter = {
    export(spans, done) {
      Atomics.sub(counters, QUEUED, spans.length);
      exporter.export(spans, (result) => {
        if (result.code !== 0) reportLoss(settings, describeFailure(result.error));
        done(result);
      });
    },
    shutdown: () => exporter.shutdown(),
  };
  const { BatchSpanProcessor } = require(files['sdk-trace']) as typeof Tracing;
  const processor = new BatchSpanProcessor({ exporter: reporting, ...batching });

  const contextOf = (plain: PlainContext): Api.SpanContext => ({
    ...plain,
    traceState: plain.traceState === undefined ? undefined : api.createTraceState(plain.traceState),
  });
  return {
    add(span) {
      const context = contextOf(span.context);
      processor.onEnd(
        Object.assign(span, {
          spanContext: () => context,
          parentSpanContext: span.parent && contextOf(span.parent),
          links: span.links.map((link) => ({ ...link, context: contextOf(link.context) })),
          resource,
          ended: true,
        }) as Tracing.ReadableSpan,
      );
    },
    async flush() {
      await processor.forceFlush().catch(quiet);
      // The processor waits only for the batches that it has just begun.
      await exporter.forceFlush();
    },
  };
}

function announce(cell: number, value: number): void {
  Atomics.store(counters, cell, value);
  Atomics.notify(counters, cell);
}

// The app's thread may be blocked at its exit, where it hears no event.
process.on('uncaughtException', (error) => {
  reportLoss(settings, causeOf(error), 'the thread that exports them has failed');
  announce(FLUSHED, NEVER);
  announce(LOADED, 1);
  process.exit();
});

const processor = createProcessor();
let flushes = 0;
announce(LOADED, 1);
threads.parentPort!.on('message', async (message: Message) => {
  if (message !== 'flush') return message.forEach(processor.add);
  await processor.flush();
  announce(FLUSHED, ++flushes);
});
