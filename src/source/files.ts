import { readdirSync, readText, realpathSync, statSync } from '../system/intrinsics.js';
import { memoize } from '../system/memo.js';
import { attempt } from './attempt.js';

/** The sources of the bundles that have loaded, as their builds saw them. They need not be on the disk. */
const embedded = new Map<string, string>();

const bundles = new Map<string, string>();

/** The text of each bundle that has loaded, and whose map is followed. */
export const loadedBundles: ReadonlyMap<string, string> = bundles;

export function noteBundle(file: string, text: string, sources: readonly { file: string; text: string }[]): void {
  bundles.set(file, text);
  for (const source of sources) embedded.set(source.file, source.text);
}

/** The names of a folder's source maps and typings. One look at a folder is cheaper than one for each of its files. */
export const companionsIn: (folder: string) => ReadonlySet<string> = memoize(
  (folder: string) => new Set(attempt(() => readdirSync(folder))?.filter((name) => /\.map$|\.d\./.test(name))),
);

export function isFile(file: string): boolean {
  return embedded.has(file) || attempt(() => statSync(file, { throwIfNoEntry: false })?.isFile()) === true;
}

export function realPathOf(file: string): string {
  return attempt(() => realpathSync(file)) ?? file;
}

export function withoutByteOrderMark(text: string): string {
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

/** A regular file's text. A source map may name anything, and reading a pipe or a device would never end. */
export function readSource(file: string): string | undefined {
  const text = embedded.get(file) ?? (isFile(file) ? readText(file) : undefined);
  return text && withoutByteOrderMark(text);
}
