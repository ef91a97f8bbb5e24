import fs = require('node:fs');
import { setTimeout } from '../system/intrinsics.js';

const POLL_MS = 200;

/** An editor may write a file in several steps. */
const SETTLE_MS = 60;

const { watchFile, unwatchFile } = fs;

/**
 * Calls back when the file may have changed, and gives the function that ends that. It polls the path, which follows
 * renames and swapped links where an inode's events would not, and it never keeps the process alive.
 */
export function watchConfiguration(file: string, changed: () => void): () => void {
  let isWatching = true;
  const later = (delay: number): void => void setTimeout(() => isWatching && changed(), delay).unref();
  const listener = (): void => later(SETTLE_MS);
  watchFile(file, { interval: POLL_MS, persistent: false }, listener);
  // A save between the first read and the first poll would go unseen.
  later(POLL_MS);
  return () => {
    isWatching = false;
    unwatchFile(file, listener);
  };
}
