import { type Invoke, KIND, NOTHING_BOUND, type Placement } from './advisor.js';
import type { ProceedingJoinPoint } from './aspect.js';

export function withAround(next: Invoke, { advisor, signature, isGated }: Placement): Invoke {
  const { around, instance, guard } = advisor;
  if (!around) return next;
  return (fn, target, args, outer) => {
    if (guard.isRaised) return next(fn, target, args);
    const bound = isGated ? outer!.bound : NOTHING_BOUND;
    // A closure, so that it can be passed on or destructured.
    const proceed = (changed: readonly unknown[] = joinPoint.args): unknown => {
      if (!Array.isArray(changed)) throw new TypeError('proceed() takes the arguments as one array');
      const wasRaised = guard.isRaised;
      guard.isRaised = false;
      try {
        return next(fn, target, changed, joinPoint);
      } finally {
        guard.isRaised = wasRaised;
      }
    };
    const joinPoint: ProceedingJoinPoint = { kind: KIND, signature, target, args, bound, proceed };
    guard.isRaised = true;
    try {
      return around.call(instance, joinPoint);
    } finally {
      guard.isRaised = false;
    }
  };
}
