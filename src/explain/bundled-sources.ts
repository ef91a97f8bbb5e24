// The files on disk as the agent would see them: a bundle with a source map stands for its sources.
import { followedBundle, originalsInScope } from '../loader/bundles.js';
import type { Reach } from '../loader/reach.js';
import { attempt } from '../source/attempt.js';
import { isBundlersOwn } from '../source/bundles/find-map.js';
import { noteBundle } from '../source/files.js';
import { folderOf } from '../source/places.js';
import type { SourceFile } from '../source/source-file.js';
import { readText } from '../system/intrinsics.js';

/** Each source once. One that is on the disk too is read from there, unless only its bundle is included. */
export function sourcesAmong(files: Iterable<string>, reach: Reach): SourceFile[] {
  const sources = new Map<string, SourceFile>();
  const bundles: { file: string; text: string; originals: { file: string; text: string }[] }[] = [];
  for (const file of files) {
    const text = readText(file)?.replace(/^\uFEFF/, '') ?? '';
    const bundle = attempt(() => followedBundle(file, text, reach));
    if (bundle) {
      const originals = originalsInScope(bundle, reach).map((one) => ({ file: one.file, text: one.text()! }));
      bundles.push({ file, text, originals });
    } else if (!reach.isAppFolder(folderOf(file)) || !isBundlersOwn(file)) {
      const source = reach.sourceOf(file, text);
      if (source) sources.set(file, source);
    }
  }
  for (const { file, text, originals } of bundles) {
    const missing = originals.filter((one) => !sources.has(one.file) || reach.exclusionOf(sources.get(one.file)!));
    noteBundle(file, text, missing);
    for (const one of missing) {
      const source = reach.sourceOf(one.file, one.text, file);
      if (source) sources.set(one.file, source);
    }
  }
  return [...sources.values()];
}
