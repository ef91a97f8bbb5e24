// Composes a method's advice into one function. Nothing in it is mutable, so a call in flight keeps the chain it began with.
import type { CallTest } from '../pointcut/match.js';
import { apply, isNativePromise, NativePromise } from '../system/intrinsics.js';
import type { Invoke, Placement } from './advisor.js';
import { withAfters } from './after.js';
import { withAround } from './around.js';
import { withBefore } from './before.js';

export const UNADVISED: Invoke = apply;

/** Puts an advisor around `next`: on every call, or on those that pass the test. */
export function withAdvisor(next: Invoke, placement: Placement, test: CallTest | undefined): Invoke {
  const { advisor, signature } = placement;
  const promising = (inner: Invoke): Invoke => (signature.isAsync ? alwaysPromising(inner) : inner);
  const afters = withAfters(next, placement);
  const inner = advisor.before ? promising(withBefore(afters, placement)) : afters;
  const advised = advisor.around ? promising(withAround(inner, placement)) : inner;
  if (!test) return advised;
  return (fn, target, args) => {
    const call = { target, args, bound: {} };
    return !advisor.guard.isRaised && test(call) ? advised(fn, target, args, call) : next(fn, target, args);
  };
}

/** An `async` method gives a promise, whatever its advice returns or throws. */
function alwaysPromising(next: Invoke): Invoke {
  return (fn, target, args, outer) => {
    let result: unknown;
    try {
      result = next(fn, target, args, outer);
    } catch (error) {
      return NativePromise.reject(error);
    }
    // Code that a compiler lowered uses the global `Promise`, which the app may have replaced.
    const isPromised = isNativePromise(result) || (Promise !== NativePromise && result instanceof Promise);
    return isPromised ? result : NativePromise.resolve(result);
  };
}
