// Treats a plain method that returns a promise as an `async` one.
import { apply, defineProperty, getOwnPropertyDescriptor, ownKeys, whenSettled } from '../../system/intrinsics.js';
import { rejectedPromise, resolvedPromise } from '../../system/realms.js';
import type { Invoke } from '../advisor.js';
import { hasMethod } from '../later-results.js';
import { rethrow } from '../results.js';

/** The caller gets a promise of its own, so a rejection that it ignores is reported. Extras such as `cancel` go along. */
export function derive(
  promise: Promise<unknown>,
  resolved: (value: unknown) => unknown,
  rejected: (error: unknown) => unknown,
): Promise<unknown> {
  const derived = whenSettled(promise, resolved, rejected);
  // The symbols are Node's, for async context.
  for (const key of ownKeys(promise)) {
    if (typeof key === 'string') defineProperty(derived, key, getOwnPropertyDescriptor(promise, key)!);
  }
  return derived;
}

/** What advice returns or throws becomes a promise, unless the method itself has just ended without one. */
export function promising(invoke: Invoke): Invoke {
  return (fn, target, args) => {
    let isPlain = false;
    function method(this: unknown, ...passed: unknown[]): unknown {
      isPlain = true;
      const result = apply(fn, this, passed);
      isPlain = !hasMethod(result, 'then');
      return result;
    }
    try {
      const result = invoke(method, target, args);
      return isPlain || hasMethod(result, 'then') ? result : resolvedPromise(result);
    } catch (error) {
      return isPlain ? rethrow(error) : rejectedPromise(error);
    }
  };
}
