import path = require('node:path');
import { existsSync, mkdirSync } from './intrinsics.js';

const { dirname } = path;
const OWNER_ONLY_FOLDER = 0o700;

/** What Heddle writes holds the app's data. */
export const OWNER_ONLY_FILE = 0o600;

/** Node's `recursive` option never returns where a folder refuses children as missing, as `/proc` does. */
export function makeFolder(folder: string): void {
  if (existsSync(folder) || dirname(folder) === folder) return;
  makeFolder(dirname(folder));
  try {
    mkdirSync(folder, OWNER_ONLY_FOLDER);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  }
}

const SHORTAGES: ReadonlySet<unknown> = new Set(['EMFILE', 'ENFILE', 'ENOSPC', 'EDQUOT']);

/** Whether a write failed for lack of descriptors or of disk space, which may pass. */
export function isShortage(error: unknown): boolean {
  return SHORTAGES.has((error as NodeJS.ErrnoException).code);
}
