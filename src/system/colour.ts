import { fstatSync } from './intrinsics.js';
import { DESCRIPTORS, type StreamName } from './output/app-streams.js';
import { currentRedirection } from './stderr.js';

/** Whether a stream is a terminal that wants colour. `NO_COLOR` says no, and then `FORCE_COLOR` decides. */
export function isColoured(stream: StreamName): boolean {
  const redirection = currentRedirection();
  if (redirection) return redirection.isColoured;
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  try {
    // `node:tty` brings all of `node:net` with it, so a pipe or a file is ruled out first.
    if (TERM === 'dumb' || !fstatSync(DESCRIPTORS[stream]).isCharacterDevice()) return false;
    return process.getBuiltinModule('node:tty').isatty(DESCRIPTORS[stream]);
  } catch {
    return false;
  }
}
