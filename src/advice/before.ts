import { isPromise, NativePromise, whenSettled } from '../system/intrinsics.js';
import { type Invoke, KIND, NOTHING_BOUND, type Placement } from './advisor.js';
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
