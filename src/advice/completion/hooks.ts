// The app keeps the very object that a method has returned. Its methods are shadowed by own properties for a while.
import {
  type AnyFunction,
  apply,
  defineProperty,
  getOwnPropertyDescriptor,
  inheritedData,
  ownValue,
} from '../../system/intrinsics.js';

const { deleteProperty, isExtensible } = Reflect;

/** Runs in place of a method. `proceed` runs the method itself. */
export type Hook = (proceed: (args: unknown[]) => unknown, args: unknown[]) => unknown;

export class Hooks {
  readonly #holder: object;
  readonly #removals: (() => void)[] = [];

  constructor(holder: object) {
    this.#holder = holder;
  }

  /** Gives `false` if the object is frozen, or has no such method and there is no `fallback` to stand for it. */
  add(key: PropertyKey, hook: Hook, fallback?: AnyFunction): boolean {
    const holder = this.#holder;
    const method = inheritedData(holder, key) ?? (key in holder ? undefined : fallback);
    const own = getOwnPropertyDescriptor(holder, key);
    if (typeof method !== 'function' || !(own || isExtensible(holder))) return false;
    let isOn = true;
    const { value } = {
      value(this: unknown, ...args: unknown[]): unknown {
        // A copy of the object may have got the property too.
        if (!isOn || (this !== holder && this !== undefined)) return apply(method, this, args);
        return hook((passed) => apply(method, this, passed), args);
      },
    };
    if (!defineProperty(holder, key, own ? { value } : { value, writable: true, configurable: true })) return false;
    this.#removals.push(() => {
      isOn = false;
      if (ownValue(holder, key) !== value) return;
      if (own) defineProperty(holder, key, { value: method });
      else deleteProperty(holder, key);
    });
    return true;
  }

  remove(): void {
    while (this.#removals.length > 0) this.#removals.pop()!();
  }
}
