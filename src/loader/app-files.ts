// What shows that a thread runs the app, before the file in question has begun to load.
import path = require('node:path');
import url = require('node:url');
import { attempt } from '../source/attempt.js';
import { mapOfBundle } from '../source/bundles/find-map.js';
import { readText } from '../system/intrinsics.js';
import { isOwnFile } from '../system/own-files.js';
import type { Reach } from './reach.js';
import { realFile } from './real-file.js';

/** Whether a path or `file:` URL names code that is in scope. A dependency counts only where a pointcut may reach it. */
export function isAppFile(reach: Reach, address: string, mustBeReached: boolean = false): boolean {
  const named = pathOf(address);
  if (named === undefined || isOwnFile(named) || /\.(json|node)$/.test(named)) return false;
  const file = realFile(named);
  const place = reach.placeOf(file);
  if (!place || (place.dependency !== undefined && !reach.isListed(place.dependency))) return false;
  // The text may name a source map, whose sources the globs also go by.
  const source = reach.sourceOf(file, readText(file) ?? '')!;
  if (place.dependency === undefined && attempt(() => mapOfBundle(file, source.text))) return true;
  return mustBeReached || place.dependency !== undefined ? reach.reaches(source) : !reach.exclusionOf(source);
}

function pathOf(address: string): string | undefined {
  try {
    if (address.startsWith('file:')) return url.fileURLToPath(address);
    return path.isAbsolute(address) ? address : undefined;
  } catch {
    return undefined;
  }
}
