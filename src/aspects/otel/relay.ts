// Hands finished spans to a thread that runs the SDK's batch processor and exporter. In the app's thread, their
// timers, retries and pending connections would keep a finished app alive for as long as a collector is silent.
import threads = require('node:worker_threads');
import type * as Api from '@opentelemetry/api';
import type { ReadableSpan, SpanProcessor } from '@opentelemetry/sdk-trace';
import { SAMPLED } from '../../report/export/otel-conventions.js';
import { now } from '../../system/clock.js';
import { withoutAdvice } from '../../system/guard.js';
import { clearTimeout, NativePromise, setTimeout } from '../../system/intrinsics.js';
import { causeOf } from '../../system/messages.js';
import { ownFile } from '../../system/own-files.js';
import { flagsToLoad } from '../../system/plug-n-play.js';
import { writeStderr } from '../../system/stderr.js';
import type { NameTest } from '../../values/secret-names.js';
import { maskText } from '../../values/secret-text.js';
import type { SdkFiles } from './packages.js';
import { FLUSHED, LOADED, NEVER, QUEUED, reportLoss } from './relay-protocol.js';
import type { Message, PlainContext, PlainSpan, ThreadData } from './relay-protocol.js';
import type { ExportSettings } from './settings.js';

const { Worker } = threads;
const EXPORT_THREAD = ownFile('dist/aspects/otel/export-thread.js');
const SPANS_PER_MESSAGE = 128;
const POST_DELAY_MS = 50;
/** Leaves the process time to be gone within two seconds. */
const EXIT_PATIENCE_MS = 1700;
/** On a slow machine the thread may still be loading when a short script ends, which is not the collector's fault. */
const LOADING_PATIENCE_MS = 10_000;
const PATIENCE_AFTER_LOADING_MS = 700;

export function createRelay(files: SdkFiles, settings: ExportSettings, isSecret: NameTest): SpanProcessor {
  const counters = new Int32Array(new SharedArrayBuffer(3 * Int32Array.BYTES_PER_ELEMENT));
  // With its own flags and no NODE_OPTIONS, the thread runs none of the app's preloads.
  const env = { ...process.env, NODE_OPTIONS: '' };
  let thread: threads.Worker | undefined;
  let waiting: PlainSpan[] = [];
  let timer: NodeJS.Timeout | undefined;
  let hasUnflushed = false;
  let flushes = 0;
  let exitDeadline: number | undefined;

  const hasFailed = (): boolean => Atomics.load(counters, FLUSHED) === NEVER;

  function fail(error: unknown): void {
    Atomics.store(counters, FLUSHED, NEVER);
    reportLoss(settings, causeOf(error), 'the thread that exports them cannot run');
  }

  function startThread(): void {
    try {
      const workerData: ThreadData = { files, settings, counters };
      const execArgv = flagsToLoad(files['sdk-trace']);
      // Its own pipes leave the app's untouched.
      const options = { workerData, env, execArgv, stdout: true, stderr: true, name: 'heddle otel' };
      thread = new Worker(EXPORT_THREAD, options).on('error', fail);
      thread.unref();
    } catch (error) {
      fail(error);
    }
  }

  function post(): void {
    const spans = waiting;
    clearTimeout(timer);
    timer = undefined;
    waiting = [];
    try {
      if (spans.length > 0) thread?.postMessage(spans satisfies Message);
    } catch (error) {
      Atomics.sub(counters, QUEUED, spans.length);
      reportLoss(settings, causeOf(error), 'a span holds a value that is not data');
    }
  }

  function requestFlush(): void {
    post();
    if (!thread || !hasUnflushed) return;
    hasUnflushed = false;
    thread.postMessage('flush' satisfies Message);
    flushes++;
  }

  /** Blocks, so that it works after `process.exit()` and a crash as at a normal end. */
  function flushAtExit(): void {
    requestFlush();
    if (exitDeadline === undefined) {
      const usual = now() + EXIT_PATIENCE_MS;
      if (flushes > 0 && !hasFailed()) Atomics.wait(counters, LOADED, 0, LOADING_PATIENCE_MS);
      exitDeadline = Math.max(usual, now() + PATIENCE_AFTER_LOADING_MS);
    }
    for (let done; (done = Atomics.load(counters, FLUSHED)) < flushes;) {
      if (Atomics.wait(counters, FLUSHED, done, exitDeadline - now()) !== 'timed-out') continue;
      reportLoss(settings, 'it had not taken them when the app ended');
      break;
    }
    // The thread's messages wait for this one to write, and the exit listener that does so may have run already.
    writeStderr('');
  }

  // It loads while the app does. Of a pool of workers, only those that make spans get one.
  if (threads.isMainThread) startThread();
  process.on('exit', () => withoutAdvice(flushAtExit));

  return {
    onStart() {
      if (!thread && !hasFailed()) withoutAdvice(startThread);
    },
    onEnd(span) {
      if ((span.spanContext().traceFlags & SAMPLED) === 0 || hasFailed()) return;
      if (Atomics.load(counters, QUEUED) >= settings.batching.maxQueueSize) {
        const hint = 'check the collector, sample fewer traces, or raise OTEL_BSP_MAX_QUEUE_SIZE';
        return reportLoss(settings, `more than ${settings.batching.maxQueueSize} were waiting`, hint);
      }
      waiting.push(plainSpan(span, isSecret));
      hasUnflushed = true;
      Atomics.add(counters, QUEUED, 1);
      // The app's own exit handlers run after ours.
      if (exitDeadline !== undefined) flushAtExit();
      else if (waiting.length >= SPANS_PER_MESSAGE) post();
      else timer ??= setTimeout(post, POST_DELAY_MS).unref();
    },
    forceFlush: () => NativePromise.resolve(requestFlush()),
    shutdown: () => NativePromise.resolve(requestFlush()),
  };
}

function plainContext({ traceId, spanId, traceFlags, isRemote, traceState }: Api.SpanContext): PlainContext {
  return { traceId, spanId, traceFlags, isRemote, traceState: traceState?.serialize() };
}

function plainSpan(span: ReadableSpan, isSecret: NameTest): PlainSpan {
  return {
    name: span.name,
    kind: span.kind,
    context: plainContext(span.spanContext()),
    parent: span.parentSpanContext && plainContext(span.parentSpanContext),
    startTime: span.startTime,
    endTime: span.endTime,
    duration: span.duration,
    status: span.status,
    attributes: withMaskedUrls(span.attributes, isSecret),
    links: span.links.map((link) => ({ ...link, context: plainContext(link.context) })),
    events: span.events,
    instrumentationScope: span.instrumentationScope,
    droppedAttributesCount: span.droppedAttributesCount,
    droppedEventsCount: span.droppedEventsCount,
    droppedLinksCount: span.droppedLinksCount,
  };
}

/** The HTTP instrumentations record a query as it is, tokens included. */
function withMaskedUrls(attributes: Api.Attributes, isSecret: NameTest): Api.Attributes {
  const { 'url.full': full, 'url.query': query } = attributes;
  if (full === undefined && query === undefined) return attributes;
  const masked = { ...attributes };
  if (typeof full === 'string') masked['url.full'] = maskText(full, isSecret, false);
  if (typeof query === 'string') masked['url.query'] = maskText(`?${query}`, isSecret, false).slice(1);
  return masked;
}
