import type * as Shimmer from 'shimmer';
import {
  type AnyFunction,
  defineProperty,
  getOwnPropertyDescriptor,
  inheritedData,
  ownValue,
} from '../system/intrinsics.js';
import { lazy } from '../system/memo.js';

/** A place that holds a function: a property, or a variable that an edited file has handed over. */
export type Slot =
  | { readonly holder: object; readonly key: PropertyKey }
  | { readonly get: () => unknown; readonly set: (value: unknown) => void };

const { propertyIsEnumerable } = Object.prototype;
export const SHIMMER_MARKS = ['__original', '__unwrap', '__wrapped'];

// It logs only when asked to wrap what is not a function, which `wrap` never does.
const shimmer = lazy(() => require('shimmer') as typeof Shimmer);

/** The getter or the setter of a property. */
export function accessorSlot(holder: object, key: PropertyKey, part: 'get' | 'set'): Slot {
  return {
    get: () => getOwnPropertyDescriptor(holder, key)?.[part],
    set: (fn) => void defineProperty(holder, key, { [part]: fn }),
  };
}

export function isSameSlot(a: Slot, b: Slot): boolean {
  return a === b || ('holder' in a && 'holder' in b && a.holder === b.holder && a.key === b.key);
}

export function read(slot: Slot): unknown {
  try {
    return 'holder' in slot ? ownValue(slot.holder, slot.key) : slot.get();
  } catch {
    // A variable that is not initialised yet.
    return undefined;
  }
}

/** Replaces a slot's function and keeps its descriptor. Tells whether it could. */
export function write(slot: Slot, fn: AnyFunction): boolean {
  try {
    if ('holder' in slot) defineProperty(slot.holder, slot.key, { value: fn });
    else slot.set(fn);
  } catch {
    return false;
  }
  return read(slot) === fn;
}

/** Puts a new, still bare shell in its first slot. */
export function wrap(slot: Slot, shell: AnyFunction): boolean {
  const descriptor = 'holder' in slot ? getOwnPropertyDescriptor(slot.holder, slot.key) : undefined;
  if (!('holder' in slot) || !descriptor?.configurable) return write(slot, shell);
  // Shimmer calls this method of the holder, which may have none or its own.
  if (follow(slot.holder, ['propertyIsEnumerable']) !== propertyIsEnumerable) return write(slot, shell);
  shimmer().wrap(slot.holder as Record<PropertyKey, AnyFunction>, slot.key, () => shell);
  // OpenTelemetry would take shimmer's marks for its own and unwrap, and shimmer makes every property writable.
  for (const mark of SHIMMER_MARKS.toReversed()) Reflect.deleteProperty(shell, mark);
  return defineProperty(slot.holder, slot.key, { ...descriptor, value: shell });
}

/** The value that keys lead to, reading inherited properties too but running no getter. */
export function follow(root: unknown, keys: readonly string[]): unknown {
  return keys.reduce<unknown>(inheritedData, root);
}
