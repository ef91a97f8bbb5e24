import path = require('node:path');
import threads = require('node:worker_threads');
import { realpathSync } from '../system/intrinsics.js';
import type { Configuration } from './configuration.js';

const KEY = 'heddle.script-folder';

/** Where the app's own packages are looked for, nearest first. A worker goes by its process's entry script. */
export function appFoldersOf({ file, scope }: Configuration, entryScript: string | undefined): string[] {
  if (entryScript !== undefined) threads.setEnvironmentData(KEY, realFolderOf(entryScript));
  const scriptFolder = threads.getEnvironmentData(KEY) as string | undefined;
  return [...new Set([scriptFolder ?? scope.root, scope.root, path.dirname(file)])];
}

/** A script may be started through a link, as an installed command is. */
export function realFolderOf(script: string): string {
  try {
    return path.dirname(realpathSync(require.resolve(script)));
  } catch {
    return path.dirname(script);
  }
}
