import type { Branch } from '../../analysis/folded-tree.js';
import type { RecordedCall } from '../../recording/call.js';

/**
 * Divides the time of one tree among its branches. Each moment goes in equal parts to the calls that have no running
 * child, so the shares add up to the time on the clock, however many calls ran side by side.
 */
export class TimeShares {
  /** By the index of the branch. */
  readonly shares: number[] = [];
  readonly #root: RecordedCall;
  /** For each running call: its branch, and while it has no running child, `#earned` when that began. */
  readonly #running = new Map<RecordedCall, { readonly branch: number; since: number | undefined }>();
  #leaves = 0;
  /** What a call would have got by now, had it never had a child. */
  #earned = 0;
  #time: number;

  constructor(root: RecordedCall) {
    this.#root = root;
    this.#time = root.seenFrom;
  }

  begin(call: RecordedCall, { index }: Branch): void {
    this.shares[index] ??= 0;
    this.#running.set(call, { branch: index, since: undefined });
    this.#update(call, call.seenFrom);
  }

  end(call: RecordedCall): void {
    this.#update(call, call.end);
    this.#running.delete(call);
  }

  #update(call: RecordedCall, time: number): void {
    const root = this.#root;
    // A request's time stops at its answer. The wait of a call that never finished has no known length.
    const hasAnswered = root.details?.kind === 'request' && root.state !== 'running';
    const counts = hasAnswered ? call === root && root.state !== 'unfinished' : call.state !== 'unfinished';
    if (counts && this.#leaves > 0 && time > this.#time) this.#earned += (time - this.#time) / this.#leaves;
    this.#time = Math.max(this.#time, time);
    this.#settle(call);
    if (call.parent) this.#settle(call.parent);
    this.#settle(root);
  }

  #settle(call: RecordedCall): void {
    const entry = this.#running.get(call);
    const isLeaf = call.state === 'running' && call.open === 0;
    if (!entry || isLeaf === (entry.since !== undefined)) return;
    if (entry.since !== undefined) this.shares[entry.branch]! += this.#earned - entry.since;
    entry.since = isLeaf ? this.#earned : undefined;
    this.#leaves += isLeaf ? 1 : -1;
  }
}
