import path = require('node:path');
import { DEFAULT_SOURCE_ROOTS } from '../source/places.js';
import { existsSync, readText } from '../system/intrinsics.js';
import { CONFIGURATION_NAME } from './find.js';

/** What stands in for a configuration where a command needs none. */
export const EMPTY_CONFIGURATION = '{}';

/** Where a configuration would lie: in the nearest package at or above a folder, or else in the folder itself. */
export function configurationPathFor(folder: string): string {
  return path.join(packageAround(folder) ?? folder, CONFIGURATION_NAME);
}

/** The nearest folder with a `package.json`, except one that only sets the type of the modules in `src` or a build. */
export function packageAround(folder: string): string | undefined {
  const parent = path.dirname(folder);
  const outer = (): string | undefined => (parent === folder ? undefined : packageAround(parent));
  if (!existsSync(path.join(folder, 'package.json'))) return outer();
  const around = isFullPackage(folder) ? undefined : outer();
  const isInSourceRoot = around && DEFAULT_SOURCE_ROOTS.includes(path.relative(around, folder).split(path.sep)[0]!);
  return isInSourceRoot ? around : folder;
}

/** Whether the folder has a `package.json` that says more than how its modules are to be loaded. */
export function isFullPackage(folder: string): boolean {
  return /"(name|scripts|dependencies)"\s*:/.test(readText(path.join(folder, 'package.json')) ?? '');
}
