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
