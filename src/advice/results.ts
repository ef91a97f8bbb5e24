// How a result or an error goes back to the caller.
import { getPrototypeOf, isPromise, whenSettled } from '../system/intrinsics.js';
import { appRealm, resolvedPromise } from '../system/realms.js';

/** An advice's promise, where there is one to wait for. */
export type Pending = Promise<unknown> | undefined;

/** Node quotes the line that threw an uncaught error, unless that line holds these words. */
export function rethrow(error: unknown): never {
  throw { 'node-do-not-add-exception-line': error }['node-do-not-add-exception-line'];
}

/** An `async` method gives a promise, whatever its advice returns. */
export function asPromise(result: unknown): unknown {
  // Code that a compiler lowered uses the global `Promise`, which the app may have replaced.
  const { Promise: native, globals } = appRealm();
  const isNative = isPromise(result) && getPrototypeOf(result) === native.prototype;
  const isPromised = isNative || (globals.Promise !== native && result instanceof globals.Promise);
  return isPromised ? result : resolvedPromise(result);
}

export function thenGive(pending: Pending, value: unknown): unknown {
  return pending ? whenSettled(pending, () => value) : value;
}

export function thenThrow(pending: Pending, error: unknown): Promise<unknown> {
  return pending ? whenSettled(pending, () => rethrow(error)) : rethrow(error);
}
