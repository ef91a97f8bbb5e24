// Keeps recording within a share of the app's time, by muting the functions that are hot and tiny.
import type { Signature } from '../advice/aspect.js';

/** About what it costs to record a call. */
const CALL_MS = 0.001;
/** So many calls are judged together. It is few, so that one busy request in a quiet app is not slowed either. */
const WINDOW = 1024;
/** A function is hot if it has this many calls in one window. */
const HOT_CALLS = 4;
/** One whose calls last this long on average is never muted. */
const TINY_MS = 0.1;

interface Usage {
  readonly signature: Signature;
  calls: number;
  time: number;
}

export interface Budget {
  hasMuted(signature: Signature): boolean;
  /** A call has ended. Times are milliseconds. */
  count(signature: Signature, start: number, end: number): void;
}

export function createBudget(share: number, onMute: (signature: Signature) => void): Budget {
  const muted = new Set<Signature>();
  /** By the id of a signature. */
  const usages: (Usage | undefined)[] = [];
  const window = { used: [] as Usage[], calls: 0, start: 0 };

  function judge(time: number): void {
    const cost = window.calls * CALL_MS;
    const appTime = Math.max(time - window.start - cost, 0);
    let excess = (cost - share * appTime) / CALL_MS;
    const tiny =
      excess > 0 ? window.used.filter((one) => one.calls >= HOT_CALLS && one.time < one.calls * TINY_MS) : [];
    // The most calls for the least time go first.
    for (const { signature, calls } of tiny.sort((a, b) => b.calls ** 2 * a.time - a.calls ** 2 * b.time)) {
      if (excess <= 0) break;
      excess -= calls;
      if (muted.size < muted.add(signature).size) onMute(signature);
    }
    for (const usage of window.used.splice(0)) usage.calls = usage.time = 0;
    window.calls = 0;
  }

  return {
    hasMuted: (signature) => muted.has(signature),
    count(signature, start, end) {
      while (usages.length <= signature.id) usages.push(undefined);
      const usage = (usages[signature.id] ??= { signature, calls: 0, time: 0 });
      if (usage.calls++ === 0) window.used.push(usage);
      usage.time += end - start;
      if (window.calls++ === 0) window.start = end;
      if (window.calls === WINDOW) judge(end);
    },
  };
}
