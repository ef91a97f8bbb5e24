// `before`, then the call, then `afterReturning` or `afterThrowing`, and then `after` whatever those did. They are
// one function, so that they are one frame in the app's stack traces.
import { type AnyFunction, isNativePromise, isObject, isPromise, whenSettled } from '../system/intrinsics.js';
import { rejectedPromise, resolvedPromise } from '../system/realms.js';
import { type Bound, boundBy, type Invoke, NOTHING_BOUND, type Placement } from './advisor.js';
import type { JoinPoint } from './aspect.js';
import { CallJoinPoint } from './join-point.js';
import { asPromise, type Pending, rethrow, thenGive, thenThrow } from './results.js';
import { warnOfThenable, warnUnawaited } from './unawaited.js';

type Kind = 'before' | 'afterReturning' | 'afterThrowing' | 'after';

/** Inside the entry's own `around`, the call has been tested already, and what was bound comes along. */
export function withBeforeAndAfter(next: Invoke, placement: Placement): Invoke {
  const { advisor, signature, kind, test } = placement;
  const { around, before, afterReturning, afterThrowing, after, guard, returning, throwing } = advisor;
  const hasAfters = Boolean(afterReturning ?? afterThrowing ?? after);
  if (!before && !hasAfters) return next;
  const { isAsync } = signature;
  const mustPromise = isAsync && before !== undefined;
  const completion = kind === 'method-execution' ? advisor.completion : undefined;
  const awaitsBefore = completion?.awaitsBefore ?? false;

  /** Runs one advice, and gives its promise where that is to be awaited. */
  function run(name: Kind, joinPoint: JoinPoint, canWait: boolean, value?: unknown): Pending {
    let returned: unknown;
    guard.isRaised = true;
    try {
      if (name === 'before') returned = before!(joinPoint);
      else if (name === 'after') returned = after?.(joinPoint);
      else returned = (name === 'afterReturning' ? afterReturning : afterThrowing)?.(joinPoint, value);
    } finally {
      guard.isRaised = false;
    }
    if (returned === undefined) return undefined;
    if (!isPromise(returned)) return void (canWait && name === 'before' && warnOfThenable(returned, advisor));
    if (canWait) return resolvedPromise(returned);
    warnUnawaited(name, advisor, signature, returned);
    return undefined;
  }

  function finish(joinPoint: JoinPoint, hasThrown: boolean, value: unknown, canWait: boolean = isAsync): Pending {
    const filter = hasThrown ? throwing : returning;
    let pending: Pending;
    try {
      if (!filter || filter(value))
        pending = run(hasThrown ? 'afterThrowing' : 'afterReturning', joinPoint, canWait, value);
    } catch (error) {
      return thenThrow(run('after', joinPoint, canWait), error);
    }
    if (!pending) return after && run('after', joinPoint, canWait);
    return whenSettled(
      pending,
      () => run('after', joinPoint, canWait),
      (error) => thenThrow(run('after', joinPoint, canWait), error),
    );
  }

  function returned(joinPoint: JoinPoint, result: unknown): unknown {
    if (!hasAfters) return result;
    if (kind === 'constructor-execution') {
      if (isObject(result)) (joinPoint as { target: unknown }).target = result;
      return thenGive(finish(joinPoint, false, joinPoint.target), result);
    }
    if (!isNativePromise(result)) return thenGive(finish(joinPoint, false, result), result);
    if (isAsync) {
      return whenSettled(
        result,
        (value) => thenGive(finish(joinPoint, false, value), value),
        (error) => threw(joinPoint, error),
      );
    }
    // The method may share this promise or handle it itself, so the caller gets it and no rejection is passed on.
    void whenSettled(
      result,
      (value) => finish(joinPoint, false, value),
      (error) => finish(joinPoint, true, error),
    );
    return result;
  }

  function threw(joinPoint: JoinPoint, error: unknown): unknown {
    return thenThrow(hasAfters ? finish(joinPoint, true, error) : undefined, error);
  }

  /** Apart from `invoke`, whose variables a closure would move to the heap in every call. */
  function invokeAfter(
    pending: Promise<unknown>,
    fn: AnyFunction,
    target: unknown,
    args: unknown[],
    joinPoint: JoinPoint,
  ): unknown {
    return whenSettled(pending, () => invoke(fn, target, args, undefined, joinPoint));
  }

  /** `awaited` is the join point of a call whose `before` has been waited for. */
  function invoke(fn: AnyFunction, target: unknown, args: unknown[], given?: Bound, awaited?: JoinPoint): unknown {
    let joinPoint = awaited;
    if (joinPoint === undefined) {
      const bound = guard.isRaised ? undefined : around ? given : test ? boundBy(test, target, args) : NOTHING_BOUND;
      if (bound === undefined) return next(fn, target, args);
      // The copy is there because only `around` may change the arguments.
      joinPoint = new CallJoinPoint(kind, signature, target, args.length === 1 ? [args[0]] : args.slice(), bound);
    }
    const call = joinPoint;
    const early = !isAsync && before && !awaited ? run('before', call, awaitsBefore) : undefined;
    if (early) return invokeAfter(early, fn, target, args, call);
    if (!isAsync && !hasAfters) return next(fn, target, args);
    try {
      const pending = mustPromise && !awaited ? run('before', call, true) : undefined;
      if (pending) return invokeAfter(pending, fn, target, args, call);
      let result: unknown;
      if (completion && hasAfters) {
        result = completion.advise(finish.bind(undefined, call), isAsync, next, fn, target, args);
        return mustPromise ? asPromise(result) : result;
      }
      try {
        result = next(fn, target, args);
      } catch (error) {
        return threw(call, error);
      }
      return mustPromise ? asPromise(returned(call, result)) : returned(call, result);
    } catch (error) {
      return mustPromise ? rejectedPromise(error) : rethrow(error);
    }
  }
  return invoke;
}
