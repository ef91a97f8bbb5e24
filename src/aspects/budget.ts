// Keeps recording within a share of the app's time, by muting the functions that are hot and tiny.
import type { Signature } from '../advice/aspect.js';

/** About what it costs to record a call, amid the app's other work. */
const CALL_MS = 0.002;
/** So many calls are judged together. It is few, so that one busy request in a quiet app is not slowed either. */
const WINDOW = 1024;
/** A function is hot if it has this many calls in one window. */
const HOT_CALLS = 4;
/** It is tiny if this share of its calls is shorter than this. A mean would be spoilt by one pause of the process. */
const TINY_SHARE = 0.9;
const TINY_MS = 0.1;

interface Usage {
  readonly signature: Signature;
  calls: number;
  tinyCalls: number;
}

export interface Budget {
  hasMuted(signature: Signature): boolean;
  /** In the order in which they were muted. */
  mutedNames(): string[];
  /** A call has ended, after coming onto the stack `runs` times. Times are milliseconds. */
  count(signature: Signature, start: number, end: number, runs: number): void;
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
      excess > 0 ? window.used.filter((one) => one.calls >= HOT_CALLS && one.tinyCalls >= one.calls * TINY_SHARE) : [];
    for (const { signature, calls } of tiny.sort((a, b) => b.calls - a.calls)) {
      if (excess <= 0) break;
      excess -= calls;
      if (muted.size < muted.add(signature).size) onMute(signature);
    }
    for (const usage of window.used.splice(0)) usage.calls = usage.tinyCalls = 0;
    window.calls = 0;
  }

  return {
    hasMuted: (signature) => muted.has(signature),
    mutedNames: () => Array.from(muted, ({ fullName }) => fullName),
    count(signature, start, end, runs) {
      // Each step of a generator costs as much as a call. An `async` function with many waits may hold a slow loop.
      const calls = signature.isAsync || runs < 1 ? 1 : runs;
      while (usages.length <= signature.id) usages.push(undefined);
      const usage = (usages[signature.id] ??= { signature, calls: 0, tinyCalls: 0 });
      if (usage.calls === 0) window.used.push(usage);
      usage.calls += calls;
      if (end - start < calls * TINY_MS) usage.tinyCalls += calls;
      if (window.calls === 0) window.start = calls > 1 ? start : end;
      if ((window.calls += calls) >= WINDOW) judge(end);
    },
  };
}
