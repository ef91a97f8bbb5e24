import { readText } from '../system/intrinsics.js';
import { lazy } from '../system/memo.js';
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

export function createSourceFile(file: string, text: string, place: Place, placeOf: PlaceOf): SourceFile {
  const map = lazy(() => readSourceMap(file, text));
  const typings = (): string | undefined =>
    /\.[cm]?js$/.test(file) ? readText(file.replace(/\.([cm]?)js$/, '.d.$1ts')) : undefined;
  const writtenText = lazy(() => soleSourceText(map()) ?? typings() ?? '');
  return {
    file,
    text,
    place,
    paths: lazy(() => {
      const source = soleSource(map());
      const path = source === undefined ? undefined : placeOf(source)?.path;
      return path === undefined || path === place.path ? [place.path] : [place.path, path];
    }),
    mentions(word) {
      const isIn = (one: string): boolean => (typeof word === 'string' ? one.includes(word) : word.test(one));
      return isIn(text) || isIn(writtenText());
    },
  };
}
