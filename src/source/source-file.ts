import path = require('node:path');
import { readdirSync, readText } from '../system/intrinsics.js';
import { lazy, memoize } from '../system/memo.js';
import type { Place, PlaceOf } from './places.js';
import { readSourceMap, soleSource, soleSourceText } from './source-map.js';

/** A file that Node runs. */
export interface SourceFile {
  /** Its real path, or a core module's `node:` name. */
  readonly file: string;
  /** As Node compiles it; empty for a core module. */
  readonly text: string;
  readonly place: Place;
  /** What globs see: its own path, and its original source's. */
  paths(): readonly string[];
  /** Whether a word is in its text, or in the source or typings that it was built with. */
  mentions(word: RegExp | string): boolean;
}

/** One look at a folder is cheaper than one for each of its files. */
const hasTypings = memoize((dir: string): boolean => {
  try {
    return readdirSync(dir).some((name) => name.includes('.d.'));
  } catch {
    return false;
  }
});

function typingsOf(file: string): string | undefined {
  const isScript = hasTypings(path.dirname(file)) && /\.[cm]?js$/.test(file);
  return isScript ? readText(file.replace(/\.([cm]?)js$/, '.d.$1ts')) : undefined;
}

export function createSourceFile(file: string, text: string, place: Place, placeOf: PlaceOf): SourceFile {
  const map = lazy(() => readSourceMap(file, text));
  const writtenText = lazy(() => soleSourceText(map()) ?? typingsOf(file) ?? '');
  return {
    file,
    text,
    place,
    paths: lazy(() => {
      const source = soleSource(map());
      const other = source === undefined ? undefined : placeOf(source)?.path;
      return other === undefined || other === place.path ? [place.path] : [place.path, other];
    }),
    mentions(word) {
      const isIn = (one: string): boolean => (typeof word === 'string' ? one.includes(word) : word.test(one));
      return isIn(text) || isIn(writtenText());
    },
  };
}
