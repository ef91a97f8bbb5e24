// Wraps the methods of a driver.
import { read, wrap, write } from '../../patch/slot.js';
import { type AnyFunction, apply, defineProperty } from '../../system/intrinsics.js';
import { together } from '../intercept.js';

/** Runs in place of a method. `proceed` calls the method with `args`, which may have been changed. */
export type Around<Self> = (self: Self, args: unknown[], proceed: () => unknown) => unknown;

/** Gives the function that undoes it. A wrapper that someone else has wrapped since stays, and only passes calls on. */
export function wrapMethods<Self>(prototype: object, arounds: Readonly<Record<string, Around<Self>>>): () => void {
  let isOn = true;
  const undoers = Object.entries(arounds).flatMap(([key, around]) => {
    const slot = { holder: prototype, key };
    const method = read(slot) as AnyFunction;
    if (typeof method !== 'function') return [];
    function wrapper(this: unknown, ...args: unknown[]): unknown {
      return isOn ? around(this as Self, args, () => apply(method, this, args)) : apply(method, this, args);
    }
    for (const name of ['name', 'length'] as const) defineProperty(wrapper, name, { value: method[name] });
    wrap(slot, wrapper);
    return () => void (read(slot) === wrapper && write(slot, method));
  });
  return together(...undoers, () => (isOn = false));
}

/** Wraps a method of one short-lived object, such as a query, for good. It adds no enumerable key. */
export function wrapOwn<Self extends object>(holder: Self, key: string, around: Around<Self>): void {
  const method: unknown = Reflect.get(holder, key);
  if (typeof method !== 'function') return;
  function value(this: unknown, ...args: unknown[]): unknown {
    return around(holder, args, () => apply(method as AnyFunction, this, args));
  }
  defineProperty(holder, key, { value, writable: true, configurable: true });
}
