// Pointcuts are matched while a file runs. Where they need its declarations, these are read from the syntax tree that
// the edit was made from, which saves a second parse.
import { sourceMapAddress } from './maps/source-map.js';
import type { Parsed } from './parse.js';

/** By text. The reference is weak because a file that throws never reports its end. */
const trees = new Map<string, WeakRef<{ parsed: Parsed | undefined }>>();

/** A tree that is kept slows the garbage collector, so none is kept until declarations have first been read. */
let isWanted = false;

/** Keeps the tree of a file that is about to run. Gives the function that drops it, if it was kept. */
export function keepTree(text: string, parsed: Parsed): (() => void) | undefined {
  // The declarations of a file with a source map are read from its source.
  if (!isWanted || sourceMapAddress(text) !== undefined) return undefined;
  const kept: { parsed: Parsed | undefined } = { parsed };
  trees.set(text, new WeakRef(kept));
  return () => {
    // A `WeakRef` holds its target until the current job ends, which may be after every file has loaded.
    kept.parsed = undefined;
    trees.delete(text);
  };
}

/** The tree of this text, if its file is still running. */
export function keptTreeOf(text: string): Parsed | undefined {
  isWanted = true;
  return trees.get(text)?.deref()?.parsed;
}
