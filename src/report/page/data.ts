// What `heddle report` puts into the page. Times are milliseconds, and a `method` is an index into `methods`.
import type { MethodRow } from '../../analysis/method-times.js';

export interface MethodName {
  readonly name: string;
  /** `file:line`, or nothing. */
  readonly place: string;
}

export interface MethodFigures extends Omit<MethodRow, 'name'> {
  readonly method: number;
  readonly unfinished: number;
}

export interface Frame {
  /** The index of an earlier frame, or -1. */
  readonly parent: number;
  readonly method: number;
  readonly calls: number;
  readonly errors: number;
  readonly self: number;
  /** The self time of this frame and of all below it, even those that are left out. */
  readonly weight: number;
}

export interface Call {
  /** The index of an earlier call, or -1 for the root. */
  readonly parent: number;
  readonly method: number;
  /** Counted from the root's start. */
  readonly start: number;
  readonly duration: number;
  readonly self: number;
  /** Where this stands for calls that the page has no room for: how many, and their summed durations. */
  readonly count?: number;
  readonly total?: number;
  readonly unfinished?: true;
  readonly args?: string;
  readonly result?: string;
  readonly error?: string;
}

export interface Request {
  readonly thread: string;
  /** Epoch milliseconds. */
  readonly start: number;
  /** The time of its longest call. */
  readonly longest: number;
  readonly isSlow: boolean;
  readonly isFailed: boolean;
  readonly callCount: number;
  readonly calls: readonly Call[];
  /** What this waterfall leaves out. */
  readonly notes: readonly string[];
}

export interface Summary {
  readonly calls: number;
  readonly requests: number;
  readonly failedRequests: number;
  readonly unfinished: number;
  readonly methods: number;
  readonly threads: number;
  readonly self: number;
  /** Epoch milliseconds. */
  readonly start: number;
  readonly end: number;
}

export interface Report {
  readonly title: string;
  readonly summary: Summary;
  readonly methods: readonly MethodName[];
  readonly figures: readonly MethodFigures[];
  readonly frames: readonly Frame[];
  /** Slowest first. */
  readonly requests: readonly Request[];
  /** What the page leaves out, and what could not be read. */
  readonly notes: readonly string[];
}
