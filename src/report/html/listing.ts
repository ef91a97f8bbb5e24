// What the list of requests knows of each, before it is decided which get a waterfall.
import { ErrorTrail, hasFailed } from '../../analysis/error-origin.js';
import type { RecordedCall } from '../../recording/call.js';
import type { Thread } from '../../recording/recording.js';
import type { IndexedMethod } from './method-index.js';

/** A handler often returns a moment after its answer has gone out. */
const MIN_OVERRUN_MS = 5;
const MIN_OVERRUN_SHARE = 0.1;

/** A request, or another root call. */
export interface Listing {
  readonly thread: Thread;
  readonly root: RecordedCall;
  readonly method: IndexedMethod;
  readonly time: number;
  /** When its last call ended, if that was well after its own end. */
  readonly until: number | undefined;
  readonly state: 'failed' | 'unfinished' | undefined;
  readonly calls: number;
  readonly rows: number;
  /** Where the error began that ended it, or else the first call that threw. */
  readonly thrower: RecordedCall | undefined;
  /** Where the error began that ended it, with a 4xx too; or the call in which it hangs. */
  readonly culprit: RecordedCall | undefined;
}

export function isRequest({ root }: Listing): boolean {
  return root.details?.kind === 'request';
}

/** Follows the ends of one tree's calls. */
export class ListingBuilder {
  readonly #root: RecordedCall;
  #trail: ErrorTrail<RecordedCall> | undefined;
  #firstThrower: RecordedCall | undefined;
  #innermostUnfinished: RecordedCall | undefined;
  #calls = 0;
  #lastEnd = -Infinity;

  constructor(root: RecordedCall) {
    this.#root = root;
  }

  get lastEnd(): number {
    return this.#lastEnd;
  }

  end(call: RecordedCall): void {
    this.#calls++;
    this.#lastEnd = Math.max(this.#lastEnd, call.end);
    if (call.state === 'unfinished') this.#innermostUnfinished ??= call;
    if (call.state !== 'failed') return;
    this.#firstThrower ??= call;
    if (call === this.#root || this.#root.state === 'running') (this.#trail ??= new ErrorTrail()).add(call, call);
  }

  toListing(thread: Thread, method: IndexedMethod, rows: number): Listing {
    const root = this.#root;
    const time = root.end - root.start;
    const overruns = this.#lastEnd - root.end > Math.max(MIN_OVERRUN_MS, MIN_OVERRUN_SHARE * time);
    const state = root.state === 'unfinished' ? 'unfinished' : hasFailed(root) ? 'failed' : undefined;
    const origin = state === 'failed' || (root.details?.status ?? 0) >= 400 ? this.#trail?.origin : undefined;
    return {
      thread,
      root,
      method,
      time,
      until: overruns ? this.#lastEnd - root.start : undefined,
      state,
      calls: this.#calls,
      rows,
      thrower: origin ?? (state === 'failed' ? undefined : this.#firstThrower),
      culprit: state === 'unfinished' ? this.#innermostUnfinished : origin,
    };
  }
}
