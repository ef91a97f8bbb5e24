import { isPromise, NativePromise, whenSettled } from '../system/intrinsics.js';
import { type Invoke, KIND, NOTHING_BOUND, type Placement } from './advisor.js';
import { warnUnawaited } from './unawaited.js';

export function withBefore(next: Invoke, placement: Placement): Invoke {
  const { advisor, signature, isGated } = placement;
  const { before, instance, guard } = advisor;
  if (!before) return next;
  return (fn, target, args, given) => {
    if (guard.isRaised) return next(fn, target, args);
    const bound = isGated ? given! : NOTHING_BOUND;
    let returned: unknown;
    guard.isRaised = true;
    try {
      // The copy is there because only `around` may change the arguments.
      returned = before.call(instance, { kind: KIND, signature, target, args: args.slice(), bound });
    } finally {
      guard.isRaised = false;
    }
    if (returned !== undefined && isPromise(returned)) {
      if (signature.isAsync) return whenSettled(NativePromise.resolve(returned), () => next(fn, target, args, bound));
      warnUnawaited('before', placement);
    }
    return next(fn, target, args, bound);
  };
}
