// How a result or an error goes back to the caller.
import { isNativePromise, NativePromise } from '../system/intrinsics.js';

/** Node quotes the line that threw an uncaught error, unless that line holds these words. */
export function rethrow(error: unknown): never {
  throw { 'node-do-not-add-exception-line': error }['node-do-not-add-exception-line'];
}

/** An `async` method gives a promise, whatever its advice returns. */
export function asPromise(result: unknown): unknown {
  // Code that a compiler lowered uses the global `Promise`, which the app may have replaced.
  const isPromised = isNativePromise(result) || (Promise !== NativePromise && result instanceof Promise);
  return isPromised ? result : NativePromise.resolve(result);
}
