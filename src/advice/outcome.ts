import { isNativePromise, whenSettled } from '../system/intrinsics.js';
import type { ProceedingJoinPoint } from './aspect.js';

/** Told how a call ended. `state` is what the advice passed to `observe`, which spares a closure per call. */
export interface Observer<State> {
  returned(state: State, result: unknown): void;
  threw(state: State, error: unknown): void;
}

/**
 * Tells an observer how a call that returned `result` ends, by the promise rules of the after-advices,
 * and gives back what `around` must return. The observer must not throw.
 */
export function observeResult<State>(
  joinPoint: ProceedingJoinPoint,
  result: unknown,
  observer: Observer<State>,
  state: State,
): unknown {
  if (!isNativePromise(result)) {
    observer.returned(state, result);
    return result;
  }
  const { isAsync } = joinPoint.signature;
  const derived = whenSettled(
    result,
    (value) => {
      observer.returned(state, value);
      return value;
    },
    (error) => {
      observer.threw(state, error);
      if (isAsync) throw error;
    },
  );
  return isAsync ? derived : result;
}

/** For an `around` that only looks on: proceeds, and tells the observer how the call ends. */
export function observe<State>(joinPoint: ProceedingJoinPoint, observer: Observer<State>, state: State): unknown {
  let result: unknown;
  try {
    result = joinPoint.proceed();
  } catch (error) {
    observer.threw(state, error);
    throw error;
  }
  return observeResult(joinPoint, result, observer, state);
}
