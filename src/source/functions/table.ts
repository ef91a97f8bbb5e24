// The table of a file's functions. It is plain data, so that a loader thread can send it.
import type { JoinPointKind, MethodKind } from '../../pointcut/model.js';

/** The names that lead to a value, as in `Cart`, `prototype`, `add`. The module itself has the empty path. */
export type Path = readonly string[];

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Member {
  /** The simple name of its class or object; `default` for a default export without one; none for the module. */
  readonly owner: string | undefined;
  readonly name: string;
  readonly kind: MethodKind;
}

/** Why a function cannot be woven, or cannot take a shell. */
export type Obstacle =
  | 'self-reference'
  | 'shared'
  | 'callable-object'
  | 'computed-name'
  | 'global'
  | 'reads-stack'
  | 'inlined'
  | 'parameter-property';

/** One function. The range is its text. `head` is `start` too, except in a method, where it follows the name. */
export interface Row extends Member, Range {
  readonly joinPoint: JoinPointKind;
  readonly head: number;
  /** Where its name stands, which gives its line. */
  readonly nameAt: number;
  /** Only for what the file defines while it loads. */
  readonly path: Path | undefined;
  /** Whether it is `async`, or was before a compiler lowered it. A generator is not. */
  readonly async: boolean;
  /** None where a compiler has made them up. */
  readonly parameters: readonly string[] | undefined;
  readonly form: Form;
  /** Whether the file makes it more than once, as a field, in a loop or in a function. */
  readonly repeats: boolean;
  /** Whether the file passes on or compares something of its name, and so may hold a copy of it. */
  readonly isCopied: boolean;
  /** Whether the file assigns its path a function that has another name too, as in `api.log = noop`. */
  readonly isOverwritten: boolean;
  /** A closure that may be stored where the loading file gives it a method's name, as in `const api = createApi()`. */
  readonly isStorable: boolean;
  /** A compiler wrote it. */
  readonly isGenerated: boolean;
  readonly obstacle: Obstacle | undefined;
  /** For a handler: the row of the inline function, if that has one. */
  readonly inline?: number | undefined;
  /** Its own text, for a function of a file that has no table. */
  readonly text?: string;
}

export type Form =
  | 'plain'
  | 'async'
  | 'generator'
  /** A plain function that returns the promise of a compiler's helper. */
  | 'lowered'
  /** A plain function written as an argument, whose caller may well ignore its result. */
  | 'callback'
  /** What a call returns when it is given an inline function, as in `asyncHandler(() => …)`. It may be no function. */
  | 'handler'
  /** The constructor of a class that has none written. */
  | 'implicit';

export interface FunctionTable {
  readonly rows: readonly Row[];
  /** Classes and constructor functions. */
  readonly classes: readonly (Range & { readonly name: string })[];
  /** A bundle has no rows of its own. These are its edited functions, each with its source and its range there. */
  readonly bundled?: readonly (Range & { readonly file: string; readonly written: Range })[];
}

export const EMPTY_TABLE: FunctionTable = { rows: [], classes: [] };

/** A plain method of which no more is known than its name. */
export function bareRow({ owner, name, kind }: Member): Row {
  return {
    owner,
    name,
    kind,
    joinPoint: 'method',
    start: 0,
    head: 0,
    end: 0,
    nameAt: 0,
    path: undefined,
    async: false,
    parameters: [],
    form: 'plain',
    repeats: false,
    isCopied: false,
    isOverwritten: false,
    isStorable: false,
    isGenerated: false,
    obstacle: undefined,
  };
}

/** Nobody who reads the app's source would know what a compiler has added to it. A dependency is read as it runs. */
export function isHidden({ isGenerated }: Row, dependency: string | undefined): boolean {
  return isGenerated && dependency === undefined;
}

export const CONSTRUCTOR_NAME = 'new';

export function accessorName(kind: 'get' | 'set', key: string): string {
  return `${kind}$${wordsOf(key)}`;
}

/** Any text as a part of a name that a pattern can spell: `[Symbol.iterator]` is `Symbol$iterator`. */
export function wordsOf(text: string): string {
  return /^[\w$]+$/.test(text) ? text : (text.match(/[\p{L}\p{M}\p{N}_$]+/gu) ?? []).join('$');
}

/** Names the function at a path. */
export function memberAt(path: Path, isClass: (name: string) => boolean): Member {
  const name = path.at(-1) ?? 'default';
  const holder = path.slice(0, -1);
  const last = holder.at(-1);
  if (last === 'prototype') return { owner: holder.at(-2) ?? 'default', name, kind: 'instance' };
  if (last !== undefined && isClass(last)) return { owner: last, name, kind: 'static' };
  const names = holder[0] === 'default' ? holder.slice(1) : holder;
  if (names.length === 0) return { owner: undefined, name, kind: 'function' };
  return { owner: names.filter((one) => one !== 'prototype').join('$'), name, kind: 'object' };
}

/** The same text for equal paths. */
export function keyOf(path: Path): string {
  return path.join('\n');
}
