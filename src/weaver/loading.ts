// What is kept of one run of an edited file while it loads.
import type { Link } from '../advice/shell.js';
import type { Patch } from '../patch/patch.js';
import type { Slot } from '../patch/slot.js';
import type { Walk } from '../patch/walk.js';
import type { AnyFunction } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import type { IdleRows } from './idle-rows.js';
import type { WovenFile } from './woven-file.js';

/** By row, the names that were given to the closures of one run of a block. Their probes look here first. */
export type Scope = Map<number, Candidate>;

/** A closure that has been made while its file loads, and has no method's name yet. */
export interface Unnamed {
  readonly row: number;
  readonly original: AnyFunction;
  readonly scope: Scope | undefined;
  /** That of its shell, if it has one. */
  readonly link: Link | undefined;
}

/** A method with the slot in which it was defined, where the file may yet replace it. */
export interface Home {
  readonly candidate: Candidate;
  readonly slot: Slot;
  /** The outermost shell so far, and its link. */
  outermost: Pick<Patch, 'shell' | 'link'>;
}

export interface Loading {
  /** Whether it may go on after the file's last statement, in an `async` function. */
  readonly isLate: boolean;
  /** By the function that the app has got. */
  readonly unnamed: WeakMap<object, Unnamed>;
  /** By row, how many closures have been made. */
  readonly counts: number[];
  /** The values that the file has handed over, to be walked again at its end. By site, so that a loop keeps only its last. */
  readonly walksAtEnd: Map<unknown, (walk: Walk) => void>;
  /** The paths of the methods that have been made so far. */
  readonly paths: Set<string>;
  /** By the words of which a statement holds one if it replaces the method. */
  readonly homes: Map<string, Home[]>;
}

export interface EditedFile extends WovenFile {
  readonly id: number;
  readonly ready: Uint8Array;
  readonly idle: IdleRows;
  /** Whether a later rule may want the functions of an earlier run of the file. */
  readonly isLive: boolean;
  /** Of its classes and constructor functions. */
  readonly classNames: WeakMap<object, string>;
  /** By row, the inline function of a handler whose call has not returned yet. */
  readonly inlines: Map<number, AnyFunction | undefined>;
  loading: Loading | undefined;
  /** Whether all its rows have been matched. */
  isMatched: boolean;
}

export function createLoading(isLate: boolean): Loading {
  return { isLate, unnamed: new WeakMap(), counts: [], walksAtEnd: new Map(), paths: new Set(), homes: new Map() };
}
