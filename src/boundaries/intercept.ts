// Puts a boundary's code around a method or a getter of a package, and takes it off again.
import { type AnyFunction, apply, defineProperty, getOwnPropertyDescriptor } from '../system/intrinsics.js';

/** Stands in for a function, which it must call with `apply(original, self, args)`. */
export type Interceptor<Self> = (original: AnyFunction, self: Self, args: unknown[]) => unknown;

/** Gives the function that undoes it. If another agent has wrapped it by then, it stays and only passes calls on. */
export function intercept<Self>(holder: object, key: string, interceptor: Interceptor<Self>): () => void {
  const descriptor = getOwnPropertyDescriptor(holder, key);
  const part = descriptor?.get ? 'get' : 'value';
  const original = descriptor?.[part] as AnyFunction | undefined;
  if (typeof original !== 'function') throw new TypeError(`the package has no ${key}`);
  let isOn = true;
  const wrapper = function (this: Self, ...args: unknown[]): unknown {
    return isOn ? interceptor(original, this, args) : apply(original, this, args);
  };
  for (const name of ['name', 'length'] as const) defineProperty(wrapper, name, { value: original[name] });
  defineProperty(holder, key, { [part]: wrapper });
  return () => {
    isOn = false;
    if (getOwnPropertyDescriptor(holder, key)?.[part] === wrapper) defineProperty(holder, key, { [part]: original });
  };
}

/** One function that undoes several things. */
export function together(...undoers: (() => void)[]): () => void {
  return () => undoers.forEach((undo) => undo());
}
