// What the app's thread does with each file that has been prepared, whether or not it runs edited.
import { noteBundle } from '../source/files.js';
import { folderOf } from '../source/places.js';
import { sayOnce } from '../system/messages.js';
import type { LoadedTexts } from '../weaver/loaded-texts.js';
import type * as PassedOver from './passed-over.js';
import type { Prepared } from './prepared.js';
import type { Reach } from './reach.js';

const bundled = new Set<string>();
const listeners = new Set<(name: string) => void>();

/** Tells of each package that a bundle holds, now and later. Gives the function that ends that. */
export function whenBundled(listener: (name: string) => void): () => void {
  listeners.add(listener);
  for (const name of bundled) listener(name);
  return () => void listeners.delete(listener);
}

export function notePrepared(
  { file, text, notice, originals, packages = [] }: Prepared,
  texts: LoadedTexts,
  reach: Reach,
): void {
  // The functions of a bundle are those of its sources, so whoever searches the texts must not find them twice.
  texts.add(file, originals ? '' : text);
  if (originals) noteBundle(file, text, originals);
  for (const name of packages) {
    bundled.add(name);
    for (const listener of listeners) listener(name);
  }
  if (notice) sayOnce(...notice);
  if (file.includes('node_modules') || reach.isAppFolder(folderOf(file)) || reach.placeOf(file)) return;
  (require('./passed-over.js') as typeof PassedOver).reportIfPassedOver(file, text, reach);
}
