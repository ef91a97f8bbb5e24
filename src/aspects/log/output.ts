import path = require('node:path');
import workerThreads = require('node:worker_threads');
import { makeFolder } from '../../system/folder.js';
import { clearTimeout, setTimeout } from '../../system/intrinsics.js';
import { causeOf, sayOnce } from '../../system/messages.js';
import { writeStderr } from '../../system/stderr.js';
import { now } from '../clock.js';
import { writeFile } from '../write-file.js';

const { dirname } = path;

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

export const stderrOutput: Output = { start() {}, write: writeStderr, stop() {} };

/** Appends whole lines to a file that other threads and processes may share. Only bursts are buffered. */
export function createFileOutput(file: string): Output {
  let pending = '';
  let periodStart = -Infinity;
  let writesInPeriod = 0;
  let timer: NodeJS.Timeout | undefined;
  // A worker that is terminated, or whose process exits, gets no chance to flush.
  let mayBuffer = workerThreads.isMainThread;

  function save(text: string): void {
    try {
      makeFolder(dirname(file));
      writeFile(file, text, 'append');
    } catch (error) {
      sayOnce(`cannot write ${file}; its lines are dropped until it can be written`, causeOf(error));
    }
  }

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    if (pending === '') return;
    const text = pending;
    pending = '';
    save(text);
  }

  return {
    start: () => save(''),
    write(lines) {
      pending += lines;
      // The clock is read as well, since a busy app gives the timer no turn.
      const time = now();
      if (time - periodStart >= MAX_DELAY_MS) [periodStart, writesInPeriod] = [time, 0];
      if (!mayBuffer || ++writesInPeriod <= MAX_DIRECT_WRITES || pending.length >= MAX_PENDING_LENGTH) flush();
      else timer ??= setTimeout(flush, MAX_DELAY_MS).unref();
    },
    stop() {
      mayBuffer = false;
      flush();
    },
  };
}
