// The line of a terminal that shows how far a recording, or the reading of one, has come.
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

export function canShowProgress(): boolean {
  return isatty(STDERR) && process.env.TERM !== 'dumb';
}

export function showProgress(text: string): void {
  isProgressShown = true;
  writeStderr(`\rheddle: ${text}\u001b[K`);
}

/** Gives nothing where stderr is no terminal. */
export function createProgress(totalBytes: number): ((bytes: number) => void) | undefined {
  if (!canShowProgress()) return undefined;
  let done = 0;
  let dueAt = performance.now() + QUIET_MS;
  return (bytes) => {
    done += bytes;
    if (performance.now() < dueAt) return;
    dueAt = performance.now() + QUIET_MS / 5;
    showProgress(`reading, ${Math.min(100, Math.floor((100 * done) / (totalBytes || 1)))}%`);
  };
}
