import type { Reach } from '../loader/reach.js';
import { folderOf } from '../source/places.js';
import { createSourceFile, type SourceFile } from '../source/source-file.js';
import { memoize } from '../system/memo.js';

/** What the app has loaded, in that order, without the aspects. */
export interface LoadedFiles {
  readonly all: readonly string[];
  readonly packages: ReadonlySet<string>;
  /** The files under `root`, and those of listed packages. */
  readonly listed: readonly SourceFile[];
  /** Globs are slow, so a file is tested only when it matters. */
  isIncluded(source: SourceFile): boolean;
}

export function loadedFilesOf(texts: ReadonlyMap<string, string>, reach: Reach): LoadedFiles {
  const packages = new Set<string>();
  const isListed = memoize((folder: string): boolean => {
    const place = reach.placeOf(folder);
    if (place?.dependency === undefined) return place !== undefined;
    packages.add(place.dependency);
    return reach.isListed(place.dependency);
  });
  const all = [...texts.keys()].filter((file) => !reach.plan.aspectFiles.includes(file));
  const listed = all
    .filter((file) => isListed(folderOf(file)))
    .map((file) => createSourceFile(file, texts.get(file)!, reach.placeOf));
  return { all, packages, listed, isIncluded: (source) => !reach.exclusionOf(source) };
}
