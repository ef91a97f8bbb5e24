// The line that shows how much of a recording has been read.
import { isatty } from 'node:tty';
import { writeStderr } from '../system/stderr.js';

const STDERR = 2;
const QUIET_MS = 500;

let isProgressShown = false;

/** To be called before anything else is written to the terminal. */
export function clearProgress(): void {
  if (isProgressShown) writeStderr('\r\u001b[K');
  isProgressShown = false;
}

/** Gives nothing where stderr is no terminal. */
export function createProgress(totalBytes: number): ((bytes: number) => void) | undefined {
  if (!isatty(STDERR) || process.env.TERM === 'dumb') return undefined;
  let done = 0;
  let dueAt = performance.now() + QUIET_MS;
  return (bytes) => {
    done += bytes;
    if (performance.now() < dueAt) return;
    dueAt = performance.now() + QUIET_MS / 5;
    isProgressShown = true;
    writeStderr(`\rheddle: reading, ${Math.floor((100 * done) / (totalBytes || 1))}%\u001b[K`);
  };
}
