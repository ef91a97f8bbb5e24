// Hands spans or measurements to a thread that runs the SDK's processor and exporter. In the app's thread, their
// timers, retries and pending connections would keep a finished app alive for as long as a collector is silent.
import threads = require('node:worker_threads');
import { now } from '../../system/clock.js';
import { withoutAdvice } from '../../system/guard.js';
import { clearTimeout, setTimeout } from '../../system/intrinsics.js';
import { lazy } from '../../system/memo.js';
import { causeOf } from '../../system/messages.js';
import { ownFile } from '../../system/own-files.js';
import { flagsToLoad } from '../../system/plug-n-play.js';
import { writeStderr } from '../../system/stderr.js';
import type { SdkFiles } from './packages.js';
import { FLUSHED, LOADED, NEVER, QUEUED, reportLoss } from './relay-protocol.js';
import type { Message, ThreadData } from './relay-protocol.js';
import type { ExportSettings } from './settings.js';

const { Worker } = threads;
const EXPORT_THREAD = ownFile('dist/aspects/otel/export-thread.js');
const POST_DELAY_MS = 50;
/** Leaves the process time to be gone within two seconds. */
const EXIT_PATIENCE_MS = 1700;
/** On a slow machine the thread may still be loading when a short script ends, which is not the collector's fault. */
const LOADING_PATIENCE_MS = 10_000;
const PATIENCE_AFTER_LOADING_MS = 700;

export interface Relay<Item> {
  /** Starts the thread, if it has not been started. */
  open(): void;
  /** If there is none, the loss is reported. */
  hasRoom(): boolean;
  add(item: Item): void;
  requestFlush(): void;
}

interface Queue {
  readonly perMessage: number;
  readonly max: number;
  /** What to do when it is full. */
  readonly hint: string;
}

/** At exit all relays flush side by side, so that a silent collector is waited for once. */
const flushers: (() => void)[] = [];
const exitTime = lazy(now);

export function createRelay<Item>(files: SdkFiles, settings: ExportSettings, queue: Queue): Relay<Item> {
  const counters = new Int32Array(new SharedArrayBuffer(3 * Int32Array.BYTES_PER_ELEMENT));
  // With its own flags and no NODE_OPTIONS, the thread runs none of the app's preloads.
  const env = { ...process.env, NODE_OPTIONS: '' };
  let thread: threads.Worker | undefined;
  let waiting: Item[] = [];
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
    const items = waiting;
    clearTimeout(timer);
    timer = undefined;
    waiting = [];
    try {
      if (items.length > 0) thread?.postMessage(items satisfies Message<Item>);
    } catch (error) {
      Atomics.sub(counters, QUEUED, items.length);
      reportLoss(settings, causeOf(error), 'one of them holds a value that is not data');
    }
  }

  function requestFlush(): void {
    post();
    if (!thread || !hasUnflushed) return;
    hasUnflushed = false;
    thread.postMessage('flush' satisfies Message<Item>);
    flushes++;
  }

  /** Blocks, so that it works after `process.exit()` and a crash as at a normal end. */
  function flushAtExit(): void {
    for (const flush of flushers) flush();
    if (exitDeadline === undefined) {
      const usual = exitTime() + EXIT_PATIENCE_MS;
      const wasLoading =
        flushes > 0 && !hasFailed() && Atomics.wait(counters, LOADED, 0, LOADING_PATIENCE_MS) !== 'not-equal';
      exitDeadline = wasLoading ? Math.max(usual, now() + PATIENCE_AFTER_LOADING_MS) : usual;
    }
    for (let done; (done = Atomics.load(counters, FLUSHED)) < flushes;) {
      if (Atomics.wait(counters, FLUSHED, done, exitDeadline - now()) !== 'timed-out') continue;
      reportLoss(settings, 'it had not taken them when the app ended');
      break;
    }
    // The thread's messages wait for this one to write, and the exit listener that does so may have run already.
    writeStderr('');
  }

  // It loads while the app does. Of a pool of workers, only those that have something to send get one.
  if (threads.isMainThread) startThread();
  flushers.push(requestFlush);
  process.on('exit', () => withoutAdvice(flushAtExit));

  return {
    open() {
      if (!thread && !hasFailed()) withoutAdvice(startThread);
    },
    hasRoom() {
      if (hasFailed()) return false;
      if (Atomics.load(counters, QUEUED) < queue.max) return true;
      reportLoss(settings, `more than ${queue.max} were waiting`, queue.hint);
      return false;
    },
    add(item) {
      waiting.push(item);
      hasUnflushed = true;
      Atomics.add(counters, QUEUED, 1);
      // The app's own exit handlers run after ours.
      if (exitDeadline !== undefined) flushAtExit();
      else if (waiting.length >= queue.perMessage) post();
      else timer ??= setTimeout(post, POST_DELAY_MS).unref();
    },
    requestFlush,
  };
}
