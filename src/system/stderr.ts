import { DESCRIPTORS } from './output/app-streams.js';
import { isSameFile, standardStream, statsOf } from './output/destination.js';
import { createOutlet, type Outlet } from './output/outlet.js';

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
  const { stdout, stderr } = DESCRIPTORS;
  outlet ??= createOutlet({
    name: 'stderr',
    open: () => standardStream(stderr),
    streams: isSameFile(statsOf(stdout), statsOf(stderr)) ? ['stdout', 'stderr'] : ['stderr'],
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
