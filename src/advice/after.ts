// The three after-advices: `afterReturning` or `afterThrowing`, and then `after` whatever those did.
import { isNativePromise, isPromise, NativePromise, whenSettled } from '../system/intrinsics.js';
import { type Invoke, KIND, NOTHING_BOUND, type Placement } from './advisor.js';
import type { JoinPoint } from './aspect.js';
import { warnUnawaited } from './unawaited.js';

type Kind = 'afterReturning' | 'afterThrowing' | 'after';

export function withAfters(next: Invoke, placement: Placement): Invoke {
  const { advisor, signature, isGated } = placement;
  const { afterReturning, afterThrowing, after, guard, returning, throwing } = advisor;
  if (!afterReturning && !afterThrowing && !after) return next;

  /** Runs one advice, and gives its promise where that is to be awaited. */
  function run(kind: Kind, joinPoint: JoinPoint, value?: unknown): Promise<unknown> | undefined {
    let returned: unknown;
    guard.isRaised = true;
    try {
      if (kind === 'after') returned = after?.(joinPoint);
      else returned = (kind === 'afterReturning' ? afterReturning : afterThrowing)?.(joinPoint, value);
    } finally {
      guard.isRaised = false;
    }
    if (returned === undefined || !isPromise(returned)) return undefined;
    if (signature.isAsync) return NativePromise.resolve(returned);
    warnUnawaited(kind, placement);
    return undefined;
  }

  function finish(joinPoint: JoinPoint, hasThrown: boolean, value: unknown): Promise<unknown> | undefined {
    const filter = hasThrown ? throwing : returning;
    let pending: Promise<unknown> | undefined;
    try {
      if (!filter || filter(value)) pending = run(hasThrown ? 'afterThrowing' : 'afterReturning', joinPoint, value);
    } catch (error) {
      return thenThrow(run('after', joinPoint), error);
    }
    if (!pending) return after && run('after', joinPoint);
    return whenSettled(
      pending,
      () => run('after', joinPoint),
      (error) => thenThrow(run('after', joinPoint), error),
    );
  }

  return (fn, target, args, outer) => {
    if (guard.isRaised) return next(fn, target, args);
    // An aspect may key what `before` noted by the join point.
    const joinPoint: JoinPoint = advisor.before
      ? (outer as JoinPoint)
      : { kind: KIND, signature, target, args: args.slice(), bound: isGated ? outer!.bound : NOTHING_BOUND };
    let result: unknown;
    try {
      result = next(fn, target, args);
    } catch (error) {
      return thenThrow(finish(joinPoint, true, error), error);
    }
    if (!isNativePromise(result)) return thenGive(finish(joinPoint, false, result), result);
    if (signature.isAsync) {
      return whenSettled(
        result,
        (value) => thenGive(finish(joinPoint, false, value), value),
        (error) => thenThrow(finish(joinPoint, true, error), error),
      );
    }
    // The method may share this promise or handle it itself, so the caller gets it and no rejection is passed on.
    void whenSettled(
      result,
      (value) => finish(joinPoint, false, value),
      (error) => finish(joinPoint, true, error),
    );
    return result;
  };
}

function thenGive(pending: Promise<unknown> | undefined, value: unknown): unknown {
  return pending ? whenSettled(pending, () => value) : value;
}

function thenThrow(pending: Promise<unknown> | undefined, error: unknown): Promise<unknown> {
  if (!pending) throw error;
  return whenSettled(pending, () => thenThrow(undefined, error));
}
