// Runs in a thread of its own: the SDK's processor and OTLP exporter for spans or for metrics, fed by the relay.
import os = require('node:os');
import threads = require('node:worker_threads');
import type * as Api from '@opentelemetry/api';
import type * as Resources from '@opentelemetry/resources';
import { causeOf, say } from '../../system/messages.js';
import { mark } from '../../system/threads.js';
import { createMetricProcessor } from './metric-export.js';
import { FLUSHED, LOADED, NEVER, QUEUED, reportLoss } from './relay-protocol.js';
import type { Message, Processor, ExportContext, ThreadData } from './relay-protocol.js';
import { createSpanProcessor } from './span-export.js';

const MAX_QUOTED_LENGTH = 300;
const PARTIAL_SUCCESS = 'Received Partial Success response:';

const { files, settings, counters } = threads.workerData as ThreadData;

/** The exporter tells of a partial success only in its log. */
function noteWarning(...parts: unknown[]): void {
  let text = parts.filter((part) => typeof part === 'string').join(' ');
  if (text.startsWith(PARTIAL_SUCCESS)) {
    const answer = JSON.parse(text.slice(PARTIAL_SUCCESS.length)) as Record<string, unknown>;
    text = String(answer.errorMessage ?? '').slice(0, MAX_QUOTED_LENGTH);
    const rejected = Number(answer.rejectedSpans ?? answer.rejectedDataPoints);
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

function createProcessor(): Processor<never> {
  const api = require(files.api) as typeof Api;
  const quiet = (): void => {};
  const logger = { error: noteWarning, warn: noteWarning, info: quiet, debug: quiet, verbose: quiet };
  api.diag.setLogger(logger, api.DiagLogLevel.WARN);

  const resources = require(files.resources) as typeof Resources;
  const resource = resources
    .defaultResource()
    .merge(resources.resourceFromAttributes({ 'host.name': os.hostname(), 'process.pid': process.pid }))
    .merge(resources.detectResources({ detectors: [resources.envDetector] }));

  const exportContext: ExportContext = {
    files,
    resource,
    taken: (count) => void Atomics.sub(counters, QUEUED, count),
    check: ({ code, error }) => void (code !== 0 && reportLoss(settings, describeFailure(error))),
  };
  return settings.signal === 'spans'
    ? createSpanProcessor(settings, exportContext)
    : createMetricProcessor(settings, exportContext);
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
threads.parentPort!.on('message', async (message: Message<never>) => {
  if (message !== 'flush') return message.forEach(processor.add);
  await processor.flush();
  announce(FLUSHED, ++flushes);
});
