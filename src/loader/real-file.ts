import { realpathSync } from '../system/intrinsics.js';
import { nodeOptions } from './esm-sight.js';

const preservesLinks = nodeOptions().includes('--preserve-symlinks') || process.env.NODE_PRESERVE_SYMLINKS === '1';

/** Names go by a file's real path, which is what Node gives unless it is told to preserve links. */
export function realFile(file: string): string {
  try {
    return preservesLinks ? realpathSync(file) : file;
  } catch {
    return file;
  }
}
