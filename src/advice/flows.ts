// Keeps track of the control flows that `cflow` asks about, across `await`, timers and callbacks.
import type * as AsyncHooks from 'node:async_hooks';
import type { Flow } from '../pointcut/clauses.js';
import { holds, type Match } from '../pointcut/match.js';
import { lazy } from '../system/memo.js';
import type { Bound, Invoke } from './advisor.js';

type Frames = ReadonlyMap<Flow, readonly Bound[]>;

const NO_FRAMES: readonly Bound[] = [];

const storage = lazy(() => new (require('node:async_hooks') as typeof AsyncHooks).AsyncLocalStorage<Frames>());

export function framesOf(flow: Flow): readonly Bound[] {
  return storage().getStore()?.get(flow) ?? NO_FRAMES;
}

/** For when no flow is woven any more: an enabled storage slows each promise of the app. */
export function releaseFlows(): void {
  storage().disable();
}

/** Calls that match enter the flow. Two frames are enough for `cflowbelow`, and keep a long chain's memory flat. */
export function withFlow(next: Invoke, flow: Flow, match: Match): Invoke {
  return (fn, target, args) => {
    const call = { target, args, bound: {} };
    if (!holds(match, call)) return next(fn, target, args);
    const frames = new Map(storage().getStore()).set(flow, [call.bound, ...framesOf(flow).slice(0, 1)]);
    return storage().run(frames, next, fn, target, args);
  };
}
