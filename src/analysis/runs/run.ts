// A run is what the findings look at: one request or other root call, with all that it led to.
import type { RecordedCall, RecordedMethod } from '../../recording/call.js';
import type { Details } from '../../recording/details.js';
import type { Frame } from '../../recording/sample.js';

/** A function of the app. */
export interface Place {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  /** Set if it comes from a stack, where `line` is that of a call within the function. */
  readonly isCallSite?: boolean;
}

/** The calls of one function, query or URL under one parent step. A recursive function has a single step. */
export interface Step {
  readonly method: RecordedMethod;
  /** Those of its first call, unless it is a function's. */
  readonly details: Details | undefined;
  readonly parent: Step | undefined;
  readonly index: number;
  children: Map<string, Step> | undefined;
  calls: number;
  isRecursive: boolean;
  /** The JSON of its first call's arguments. */
  readonly args: string | undefined;
  readonly start: number;
  lastStart: number;
  /** When the last of its calls, or of those below it, ended. */
  reach: number;
  /** How many of its calls have not ended. */
  open: number;
  /** The sum of its calls' durations. */
  total: number;
  /** NaN if it was not measured. */
  running: number;
  /**
   * The time that the run spent on it, which calls in parallel share: waiting for the answer, or in a function for
   * something that is not recorded. It leaves out the time in which other work stalled the thread.
   */
  time: number;
  /** The part of `time` that neither a busy thread nor the wait for a connection explains. */
  own: number;
  /** The part of `time` that was a wait for a connection. */
  queued: number;
  /** When it first got a connection from a pool. */
  connectedAt: number | undefined;
  /** How long its queries used a connection while others waited for one. */
  held: number;
  /** How many of its queries ended while others waited, and after how many of those one got a connection at once. */
  releases: number;
  handovers: number;
  /** The child that has returned a promise or taken a callback, which it is probably waiting for. */
  pending: Step | undefined;
}

/** The time of all samples with one stack. */
export interface Work {
  readonly frames: readonly Frame[];
  time: number;
  /** The part of `time` that the samples vouch for. The rest may be a pause of the machine. */
  observed: number;
}

/** Where an error began. */
export interface Failure {
  readonly step: Step;
  /** Its JSON. */
  readonly error: string | undefined;
  readonly time: number;
  /** The error before it, which it may wrap. */
  readonly previous: Failure | undefined;
}

export interface Run {
  /** None for work on the thread that belongs to no root, or goes on after its request. */
  readonly root: RecordedCall | undefined;
  readonly rootId: number;
  /** Its route, or the name of its root call. */
  readonly name: string | null;
  /** Whether it is a server's work beside its requests. */
  readonly isBackground: boolean;
  /** Whether it is a request that the process has sent to itself. */
  readonly isNested: boolean;
  readonly start: number;
  readonly duration: number;
  /** The root's step comes first, and each parent before its children. */
  readonly steps: readonly Step[];
  readonly queries: number;
  readonly work: readonly Work[];
  /** Where the error began that has ended it, if one has. */
  readonly failure: Failure | undefined;
  /** When a call last began or ended before the root's end, and that call's step. */
  readonly last: { readonly step: Step; readonly time: number } | undefined;
}

export function isWait({ details }: Step): boolean {
  return details !== undefined && details.kind !== 'request';
}

/** The functions above a step, innermost first. */
export function functionsAbove(step: Step): Step[] {
  const found: Step[] = [];
  for (let above = step.parent; above; above = above.parent) if (!above.details) found.push(above);
  return found;
}

/** The places that led to a query or an outgoing call, innermost first, where its stack was recorded. */
export function callersOf({ details }: Step): Place[] {
  return (details?.callers ?? []).map((caller) => ({ ...caller, isCallSite: true }));
}

/** A function's step stands for itself, and any other for the function that made the call. */
export function placeOf(step: Step): Place | undefined {
  return step.details ? (callersOf(step)[0] ?? functionsAbove(step)[0]?.method) : step.method;
}

export function sumOf<Item>(items: readonly Item[], measure: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + measure(item), 0);
}

/** The first of those with the largest measure. */
export function largest<Item>(items: Iterable<Item>, measure: (item: Item) => number): Item | undefined {
  let [best, most]: [Item | undefined, number] = [undefined, -Infinity];
  for (const item of items) {
    const size = measure(item);
    if (size > most) [best, most] = [item, size];
  }
  return best;
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
