import { writeSync } from './intrinsics.js';

const STDERR = 2;
const RETRY_MS = 2;

/**
 * Writes all of the text before it returns, so nothing is lost at exit. A full pipe is waited for,
 * up to `patienceMs` without progress; past that, and on any other failure, it throws.
 */
export function writeAll(descriptor: number, text: string, patienceMs: number = 2000): void {
  const bytes = Buffer.from(text);
  let waited = 0;
  for (let offset = 0; offset < bytes.length;) {
    try {
      offset += writeSync(descriptor, bytes, offset);
      waited = 0;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN' || waited >= patienceMs) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
      waited += RETRY_MS;
    }
  }
}

export interface Redirection {
  write(text: string): void;
  readonly isColoured: boolean;
}

let redirection: Redirection | undefined;

/** Sends what Heddle would print on stderr elsewhere, or with `undefined` to stderr again. */
export function redirectStderr(to: Redirection | undefined): void {
  redirection = to;
}

export function currentRedirection(): Redirection | undefined {
  return redirection;
}

/** Writes past `process.stderr`, which the app may have replaced, and never throws. */
export function writeStderr(text: string): void {
  try {
    if (redirection) redirection.write(text);
    else writeAll(STDERR, text);
  } catch {
    // With stderr closed there is nowhere left to complain.
  }
}
