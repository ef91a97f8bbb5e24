import { isPromise, NativePromise, whenSettled } from '../system/intrinsics.js';
import { type Invoke, KIND, type Lead, NOTHING_BOUND, type Placement } from './advisor.js';
import type { JoinPoint } from './aspect.js';
import { warnUnawaited } from './unawaited.js';

export function withBefore(next: Invoke, placement: Placement): Invoke {
  const { advisor, signature, isGated } = placement;
  const { before, guard } = advisor;
  if (!before) return next;
  return (fn, target, args, outer) => {
    if (guard.isRaised) return next(fn, target, args);
    // The copy is there because only `around` may change the arguments.
    const joinPoint: JoinPoint = {
      kind: KIND,
      signature,
      target,
      args: args.slice(),
      bound: isGated ? outer!.bound : NOTHING_BOUND,
    };
    let returned: unknown;
    guard.isRaised = true;
    try {
      returned = before(joinPoint);
    } finally {
      guard.isRaised = false;
    }
    if (returned !== undefined && isPromise(returned)) {
      if (signature.isAsync)
        return whenSettled(NativePromise.resolve(returned), () => next(fn, target, args, joinPoint));
      warnUnawaited('before', placement);
    }
    return next(fn, target, args, joinPoint);
  };
}

/** The commonest chain, one `before` on every call of a method that is not `async`, needs no copy and no frame. */
export function leadOf(placement: Placement): Lead | undefined {
  const { advisor, signature, isGated } = placement;
  const { before, around, afterReturning, afterThrowing, after, guard } = advisor;
  if (!before || around || afterReturning || afterThrowing || after || isGated || signature.isAsync) return undefined;
  return (target, args) => {
    if (guard.isRaised) return;
    let returned: unknown;
    guard.isRaised = true;
    try {
      returned = before({ kind: KIND, signature, target, args, bound: NOTHING_BOUND });
    } finally {
      guard.isRaised = false;
    }
    if (returned !== undefined && isPromise(returned)) warnUnawaited('before', placement);
  };
}
