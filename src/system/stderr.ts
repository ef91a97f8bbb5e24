import { writeSync } from './intrinsics.js';
import { isSameFile, standardStream, statsOf } from './output/destination.js';
import { createOutlet, type Outlet, sleep } from './output/outlet.js';

const STDOUT = 1;
const STDERR = 2;
const RETRY_MS = 2;

/**
 * Writes all of the text before it returns. A full pipe is waited for, which only a command may do, and up to
 * `patienceMs` without progress; past that, and on any other failure, it throws.
 */
export function writeAll(descriptor: number, text: string, patienceMs: number = 0): void {
  const bytes = Buffer.from(text);
  let waited = 0;
  for (let offset = 0; offset < bytes.length;) {
    try {
      offset += writeSync(descriptor, bytes, offset);
      waited = 0;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN' || waited >= patienceMs) throw error;
      sleep(RETRY_MS);
      waited += RETRY_MS;
    }
  }
}

export interface Redirection {
  write(text: string): void;
  readonly isColoured: boolean;
}

let redirection: Redirection | undefined;
let outlet: Outlet | undefined;

/** Sends what Heddle would print on stderr elsewhere, or with `undefined` to stderr again. */
export function redirectStderr(to: Redirection | undefined): void {
  redirection = to;
}

export function currentRedirection(): Redirection | undefined {
  return redirection;
}

/** To be called before the app runs by whatever will print, so that the app's writes and workers are known. */
export function openStderr(): void {
  if (redirection) return;
  outlet ??= createOutlet({
    name: 'stderr',
    open: () => standardStream(STDERR),
    streams: isSameFile(statsOf(STDOUT), statsOf(STDERR)) ? ['stdout', 'stderr'] : ['stderr'],
    // Short, so that it may fit into a pipe that has no room for another line.
    onDropped: (lines) => writeStderr(`heddle: stderr was full; lines dropped: ${lines}\n`, true),
  });
}

/** Writes whole lines past `process.stderr`, which the app may have replaced. It waits only at exit, and never throws. */
export function writeStderr(text: string, isMessage: boolean = false): void {
  try {
    if (redirection) return redirection.write(text);
    openStderr();
    outlet!.write(text, isMessage);
  } catch {
    // There is nowhere left to complain.
  }
}
