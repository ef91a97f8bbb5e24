// Reading the stack takes many times as long as recording a query, so under a budget a busy app cannot do it for each.
import type { Caller } from '../../recording/details.js';
import { now } from '../../system/clock.js';

/** So much time may go into stacks at once, which is enough for all of an app that is not under load. */
const BURST_MS = 100;
const MAX_REMEMBERED = 2000;

/** Once `find` has used its share of the time, a node gets the callers that were last found for its key. */
export function withinBudget(
  find: () => Caller[],
  share: number,
  clock: () => number = now,
): (key: string) => Caller[] {
  const last = new Map<string, Caller[]>();
  /** When the time spent so far will have been earned. */
  let paidAt = -Infinity;
  return (key) => {
    const start = clock();
    const known = paidAt - start > BURST_MS / share ? last.get(key) : undefined;
    if (known) return known;
    const callers = find();
    paidAt = Math.max(paidAt, start) + (clock() - start) / share;
    if (last.size >= MAX_REMEMBERED) last.clear();
    last.set(key, callers);
    return callers;
  };
}
