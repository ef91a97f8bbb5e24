import workerThreads = require('node:worker_threads');
import { now } from '../../system/clock.js';
import { clearTimeout, setTimeout } from '../../system/intrinsics.js';
import { openStderr, writeStderr } from '../../system/stderr.js';
import { createLogFile } from './log-file.js';

const DEFAULT_MAX_SIZE = 256_000_000;
const MAX_DELAY_MS = 100;
/** So many writes in each `MAX_DELAY_MS` go straight to the file, where even a signal cannot lose them. */
const MAX_DIRECT_WRITES = 100;
const MAX_PENDING_LENGTH = 1 << 16;

/** Where the log's lines go. None of its functions throws. */
export interface Output {
  start(): void;
  /** Takes whole lines, each with its line break. It still works after `stop`. */
  write(lines: string): void;
  stop(): void;
}

export const stderrOutput: Output = { start: openStderr, write: writeStderr, stop() {} };

/** Appends whole lines to a file that other threads and processes may share. Only bursts are buffered. */
export function createFileOutput(path: string, maxSize: number = DEFAULT_MAX_SIZE): Output {
  const file = createLogFile(path, maxSize);
  // A batch goes into one half of the log, so it must be small beside that.
  const maxPending = Math.min(MAX_PENDING_LENGTH, maxSize / 16);
  let pending = '';
  let periodStart = -Infinity;
  let writesInPeriod = 0;
  let timer: NodeJS.Timeout | undefined;
  // A worker that is terminated, or whose process exits, gets no chance to flush.
  let mayBuffer = workerThreads.isMainThread;

  function flushLater(): void {
    timer ??= setTimeout(flush, MAX_DELAY_MS).unref();
  }

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    const text = pending;
    pending = '';
    if (!file.append(text)) flushLater();
  }

  return {
    start() {
      openStderr();
      flush();
    },
    write(lines) {
      pending += lines;
      // The clock is read as well, since a busy app gives the timer no turn.
      const time = now();
      if (time - periodStart >= MAX_DELAY_MS) [periodStart, writesInPeriod] = [time, 0];
      if (!mayBuffer || ++writesInPeriod <= MAX_DIRECT_WRITES || pending.length >= maxPending) flush();
      else flushLater();
    },
    stop() {
      mayBuffer = false;
      if (pending !== '' || timer) flush();
      file.giveUp();
    },
  };
}
