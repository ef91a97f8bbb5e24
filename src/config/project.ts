import path = require('node:path');
import { existsSync } from '../system/intrinsics.js';
import { CONFIGURATION_NAME } from './find.js';

/** What stands in for a configuration where a command needs none. */
export const EMPTY_CONFIGURATION = '{}';

/** Where a configuration would lie: in the nearest package at or above a folder, or else in the folder itself. */
export function configurationPathFor(folder: string): string {
  for (let dir = folder, last = ''; dir !== last; last = dir, dir = path.dirname(dir)) {
    if (existsSync(path.join(dir, 'package.json'))) return path.join(dir, CONFIGURATION_NAME);
  }
  return path.join(folder, CONFIGURATION_NAME);
}
