import fs = require('node:fs');
import path = require('node:path');
import workerThreads = require('node:worker_threads');
import { OWNER_ONLY_FILE, makeFolder } from '../../system/folder.js';
import { clearTimeout, closeSync, openSync, setTimeout } from '../../system/intrinsics.js';
import { causeOf, sayOnce } from '../../system/messages.js';
import { writeAll } from '../../system/stderr.js';
import { now } from '../clock.js';
import type { Output } from './output.js';

const { dirname } = path;
const { O_APPEND, O_CREAT, O_NONBLOCK, O_WRONLY } = fs.constants;
/** Without `O_NONBLOCK`, opening a named pipe that nobody reads would hang the app. */
const APPEND = O_WRONLY | O_APPEND | O_CREAT | O_NONBLOCK;

const MAX_DELAY_MS = 100;
/** So many writes in each `MAX_DELAY_MS` go straight to the file, where even a signal cannot lose them. */
const MAX_DIRECT_WRITES = 100;
const MAX_PENDING_LENGTH = 1 << 16;

/** Opens the file anew each time, so that it may be rotated or deleted while the app runs. */
function append(file: string, text: string): void {
  makeFolder(dirname(file));
  const descriptor = openSync(file, APPEND, OWNER_ONLY_FILE);
  try {
    writeAll(descriptor, text, MAX_DELAY_MS);
  } finally {
    closeSync(descriptor);
  }
}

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
      append(file, text);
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
