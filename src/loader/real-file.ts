import { realpathSync, statSync } from '../system/intrinsics.js';
import { nodeOptions } from './esm-sight.js';

const STARTED_AT = performance.timeOrigin;

export const preservesLinks: boolean =
  nodeOptions().includes('--preserve-symlinks') || process.env.NODE_PRESERVE_SYMLINKS === '1';

/** Names go by a file's real path, which is what Node gives unless it is told to preserve links. */
export function realFile(file: string): string {
  try {
    return preservesLinks ? realpathSync(file) : file;
  } catch {
    return file;
  }
}

/** Whether the text on disk may not be the one that this process has loaded. */
export function hasChanged(file: string): boolean {
  return (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? Infinity) >= STARTED_AT;
}
