// The wrappers that other agents, OpenTelemetry's among them, have put on a method with `shimmer`.
import { type AnyFunction, apply, defineProperty, isProxy, ownValue } from '../system/intrinsics.js';

const MAX_LAYERS = 8;

/** Each interceptor, and the function that it stands for. */
const intercepted = new WeakMap<object, unknown>();

/** The function beneath any shims, whose text tells which method they stand for. */
export function beneathShims(fn: AnyFunction, layers: number = MAX_LAYERS): AnyFunction {
  const inner = layers > 0 && ownValue(fn, '__wrapped') === true ? ownValue(fn, '__original') : undefined;
  return typeof inner === 'function' && !isProxy(inner) ? beneathShims(inner as AnyFunction, layers - 1) : fn;
}

/**
 * A shim removes itself only while it is on top, and its agent then wraps the method a second time.
 * So where `shell` covers a shim, that removal goes through `stepAside`.
 */
export function interceptUnwrap(shell: AnyFunction, stepAside: (unwrap: () => void) => void): void {
  const unwrap = ownValue(shell, '__unwrap');
  if (typeof unwrap !== 'function' || intercepted.has(unwrap)) return;
  const value = function (this: unknown): void {
    stepAside(() => apply(unwrap, this, []));
  };
  intercepted.set(value, unwrap);
  defineProperty(shell, '__unwrap', { value });
}

/** A shim that is uncovered again gets its own removal back. */
export function restoreUnwrap(shim: AnyFunction): void {
  const value = intercepted.get(ownValue(shim, '__unwrap') as object);
  if (value) defineProperty(shim, '__unwrap', { value });
}
