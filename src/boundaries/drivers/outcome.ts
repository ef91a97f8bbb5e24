// Watches a promise that a driver has made.
import { isNativePromise, whenSettled } from '../../system/intrinsics.js';

/**
 * Gives a promise to pass on in its place, once a listener has been told. The listeners must not throw.
 * A handler at the side would hide an unhandled rejection, and cut the `at async` lines from an error's stack.
 */
export function withOutcome(
  promise: unknown,
  resolved: (value: unknown) => void,
  rejected: (error: unknown) => void,
): unknown {
  if (!isNativePromise(promise)) return promise;
  return whenSettled(
    promise,
    (value) => (resolved(value), value),
    (error) => {
      rejected(error);
      throw error;
    },
  );
}
