// What the weaver must know of an edited file. It is plain data, so that a loader thread can send it.
import type { FunctionTable, Path } from '../source/functions/table.js';

/** A place where the running file calls `$heddle(file, site, …)`. Each comment gives the further arguments. */
export type Site =
  /** In front of the first statement. `isLate` if the file may name functions after its last. */
  | { readonly kind: 'start'; readonly isLate: boolean }
  /** `fn, scope, this or () => root`: a function has been made. It is assigned to `keys` of `root`. */
  | { readonly kind: 'function'; readonly row: number; readonly keys?: readonly string[] | undefined }
  /** `fn, scope, [get, set]`: the same for a declaration, at the top of its block. */
  | { readonly kind: 'declaration'; readonly row: number; readonly isAnonymous: boolean; readonly isRewrapped: boolean }
  /** `holder, scope`: an object literal has been made, or a class of this name. */
  | {
      readonly kind: 'members';
      readonly rows: number[];
      readonly className: string | undefined;
      readonly repeats: boolean;
    }
  /** `fn`: a `#private` method is about to be called. */
  | { readonly kind: 'private'; readonly row: number }
  /** `result, key, this or () => root`: the call of a handler has returned. */
  | {
      readonly kind: 'handler';
      readonly row: number;
      readonly keys: readonly string[] | undefined;
      readonly isKeyed: boolean;
    }
  /** `value`: the call of a handler is given the result of another. */
  | { readonly kind: 'argument' }
  /** `values`: a decorator is about to be called with these. Its first argument is at this offset. */
  | { readonly kind: 'annotation'; readonly at: number; readonly repeats: boolean }
  /** `value`: it gets this path, perhaps as a property of CommonJS's exports. */
  | { readonly kind: 'value'; readonly path: Path; readonly isExported: boolean }
  /** `() => root`: a statement may have put functions in the value at `keys` of `root`. */
  | { readonly kind: 'filled'; readonly keys: readonly string[]; readonly path: Path }
  /** `[get, set]`: a variable has been declared. */
  | { readonly kind: 'variable'; readonly isRewrapped: boolean }
  /** A statement with these words in it has run, and may have replaced a method. */
  | { readonly kind: 'statement'; readonly words: readonly string[] }
  /** `() => exports`, or for an ES module `{ name: () => variable }`: in front of the first statement. */
  | { readonly kind: 'exports' }
  /** `value`: it is the default export of an ES module. */
  | { readonly kind: 'default' }
  /** `() => exports`: after the last statement. An ES module has `exported`: each name with its variable. */
  | { readonly kind: 'end'; readonly exported: readonly (readonly [string, string])[] | undefined };

/** What the edit has prepared a function for. */
export const enum Ready {
  Probe = 1,
  /** The file hands it over when it is made, and takes a shell in its place. */
  Shell = 2,
  /** Its body has moved into an inner function, which it runs through its advice. */
  Moved = 4,
  /** The file may give it a method's name. */
  Stored = 8,
  /** Its `this` comes along when it is handed over. */
  Instance = 16,
  /** The edit has not prepared it for a shell, but it has been found among its file's exports since. */
  Patched = 32,
}

export interface Instrumented {
  /** Loader threads take the odd numbers. */
  readonly id: number;
  readonly table: FunctionTable;
  /** Whether it was edited for entries that may come later. */
  readonly isLive: boolean;
  readonly sites: readonly Site[];
  /** By row. */
  readonly ready: Uint8Array;
  /** As `insertionsIn` gives them. */
  readonly insertions: Uint32Array;
}

/** The words of which a statement holds one if it can replace the method at a path. */
export function wordsFor(path: Path): string[] {
  return [path.length > 1 ? path[0]! : 'exports', path.at(-1)!];
}
