// An `async` function that returns a promise or a query builder ends when that does.
import { type AnyFunction, apply, inheritedData, isNativePromise, whenSettled } from '../system/intrinsics.js';
import type { Observer } from './observer.js';

/** Resolving a promise with this leaves it pending. */
// oxlint-disable-next-line unicorn/no-thenable
const NEVER = { then(): void {} };

/** A value's `then`, where that can be read without running a getter or a proxy trap. */
export function thenOf(value: unknown): AnyFunction | undefined {
  const then = inheritedData(value, 'then');
  return typeof then === 'function' ? (then as AnyFunction) : undefined;
}

/**
 * Gives what the function returns in place of the value. The engine adopts it in the same steps, so the value's `then`
 * runs once and at the same moment, but in the call's context.
 */
export function followThenable(
  value: object,
  then: AnyFunction,
  returned: (result: unknown) => void,
  threw: (error: unknown) => void,
  observer: Observer,
  call: unknown,
): object {
  return {
    // oxlint-disable-next-line unicorn/no-thenable
    then(resolve: AnyFunction, reject: AnyFunction): void {
      const isNative = isNativePromise(value);
      const settling = (tell: (outcome: unknown) => void, settle: AnyFunction) => (outcome: unknown) => {
        tell(outcome);
        settle(outcome);
        return isNative ? NEVER : undefined;
      };
      const fail = settling(threw, reject);
      const outer = observer.enter(call);
      try {
        const derived = apply(then, value, [settling(returned, resolve), fail]);
        // This never runs. The engine follows it to the `async` callers when it makes a stack trace.
        if (isNative && isNativePromise(derived)) void whenSettled(derived, resolve, reject);
      } catch (error) {
        fail(error);
      } finally {
        observer.exit(outer);
      }
    },
  };
}
