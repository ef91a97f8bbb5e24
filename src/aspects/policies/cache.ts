import { LRUCache } from 'lru-cache';
import { calleeOf } from '../../advice/around.js';
import { laterKindOf } from '../../advice/later-results.js';
import { isObject, isProxy } from '../../system/intrinsics.js';
import type { Call } from './call.js';
import { inThisContext } from './context.js';
import { digestOf, keyReader } from './key.js';
import type { Outcome } from './outcome.js';
import type { PolicyFactory } from './policy.js';
import { appTime, isWithin } from './time.js';

interface Options {
  readonly ttl: number;
  readonly max: number;
  readonly key?: string;
}

interface CachedOutcome {
  readonly outcome: Outcome;
  readonly since: number;
}

/** A call of the method that is under way. */
interface Load {
  readonly call: Call;
  readonly since: number;
  /** Each answers a call that shares this one. */
  readonly sharers: ((outcome: Outcome) => void)[];
}

/** A call that takes longer may never end, and must not hold up all later calls with its key. */
const MAX_SHARED_MS = 30_000;

const ids = new WeakMap<WeakKey, number>();
let lastId = 0;

function idOf(value: WeakKey): number {
  if (!ids.has(value)) ids.set(value, ++lastId);
  return ids.get(value)!;
}

export const cache: PolicyFactory<Options> = ({ ttl, max, key: expression }, { entry }) => {
  const hasClosures = entry.joinPoints.includes('closure');
  const usualKey = ({ joinPoint, args }: Call): unknown[] => {
    const closure = hasClosures ? calleeOf(joinPoint) : null;
    return [closure, joinPoint.target, ...args];
  };
  const keyOf = keyReader(expression, usualKey, idOf);

  return () => {
    // With `max`, the library would set aside room for that many at once, for each method.
    const kept = new LRUCache<string, CachedOutcome>({ maxSize: max, sizeCalculation: () => 1 });
    const loads = new Map<string, Load>();

    function load(call: Call, key: string): void {
      const own: Load = { call, since: appTime(), sharers: [] };
      loads.set(key, own);
      call.attempt((outcome) => {
        if (loads.get(key) === own) loads.delete(key);
        if (isSingleUse(outcome)) call.refuse('its result can be used only once', 'leave it out of the pointcut');
        else if (!outcome.hasFailed && ttl > 0 && !kept.has(key)) kept.set(key, { outcome, since: appTime() });
        call.answer(outcome);
        for (const share of own.sharers) share(outcome);
      });
    }

    return (call) => {
      const read = keyOf(call);
      if (!read) return call.pass();
      const key = digestOf([call.callsBack, read.encoded]);
      const known = kept.get(key);
      if (known && isWithin(known.since, ttl)) return call.answer(known.outcome);
      if (known) kept.delete(key);
      const running = loads.get(key);
      if (!running || running.call.abandonment || !isWithin(running.since, MAX_SHARED_MS)) return load(call, key);
      if (!call.canWait) return call.pass();
      const alone = inThisContext(() => call.attempt(call.answer));
      running.sharers.push((outcome) => (isSingleUse(outcome) ? alone() : call.answer(outcome)));
    };
  };
};

/** Such as a stream, an iterator, or the `Response` of `fetch`. */
function isSingleUse({ hasFailed, value, via }: Outcome): boolean {
  if (hasFailed || !isObject(value) || isProxy(value)) return false;
  const kind = laterKindOf(value);
  // What a promise gives may be an entity that merely has a method `subscribe`.
  return kind === 'observable' ? via === 'return' : kind !== undefined || 'bodyUsed' in value;
}
