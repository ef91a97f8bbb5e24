// Finds the functions in a value, through its properties, running none of its code.
import util = require('node:util');
import type { Path } from '../source/functions/table.js';
import {
  type AnyFunction,
  getOwnPropertyDescriptor,
  isObject,
  isProxy,
  ownKeys,
  ownValue,
} from '../system/intrinsics.js';
import { prototypeOf } from '../system/realms.js';
import { beneathShims } from './shims.js';
import { SHIMMER_MARKS, type Slot } from './slot.js';

/** Keep a walk out of the app's data. What the table names is handed over by itself, at any depth. */
const MAX_DEPTH = 3;
const MAX_NESTED_PROPERTIES = 5000;

const OWN_TO_FUNCTIONS = new Set<PropertyKey>([
  'prototype',
  'arguments',
  'caller',
  util.promisify.custom,
  ...SHIMMER_MARKS,
]);

const { isModuleNamespaceObject, isNativeError, isStringObject } = util.types;

export interface Visitor {
  /**
   * Is shown each function. Gives its name if it is a class of the file, the function itself or its shell if its
   * properties are to be walked, and otherwise nothing. `mayName` is false inside another file's instance.
   */
  function(fn: AnyFunction, path: Path, slot: Slot | undefined, mayName: boolean): string | AnyFunction | undefined;
  /** The name of an instance's class, if that is the file's. */
  class(constructor: AnyFunction): string | undefined;
}

export interface Walk {
  value(value: unknown, path: Path, slot?: Slot): void;
  /** The functions that an object holds, whosever the object is. */
  members(holder: object, path: Path): void;
  class(constructor: object, name: string): void;
}

export function createWalk(visitor: Visitor): Walk {
  const seen = new Set<object>();
  let budget = MAX_NESTED_PROPERTIES;

  function visit(value: unknown, path: Path, slot: Slot | undefined, depth: number, mayName: boolean): void {
    if (!isObject(value) || isProxy(value)) return;
    if (typeof value === 'function') return visitFunction(value as AnyFunction, path, slot, depth, mayName);
    if (depth > MAX_DEPTH || !mayName || !mayHoldMethods(value)) return;
    const prototype = prototypeOf(value);
    if (prototype === null || prototype === Object.prototype || path.at(-1) === 'prototype') {
      return visitMembers(value, path, depth, true);
    }
    const constructor = ownValue(prototype, 'constructor');
    if (constructor === undefined) return visitMembers(value, path, depth, true);
    const name = visitConstructor(constructor, depth);
    // An instance's own functions are its class's fields. Those of a foreign one are callbacks that it was given.
    visitMembers(value, name === undefined ? path : [name, 'prototype'], MAX_DEPTH, name !== undefined);
  }

  function visitFunction(fn: AnyFunction, path: Path, slot: Slot | undefined, depth: number, mayName: boolean): void {
    const found = visitor.function(fn, path, slot, mayName);
    if (typeof found === 'string') visitClass(beneathShims(fn), found, depth);
    else if (found && depth <= MAX_DEPTH) visitMembers(found, path, depth + 1, mayName);
  }

  /** Gives the name of a class, if it is this file's. */
  function visitConstructor(constructor: unknown, depth: number): string | undefined {
    if (typeof constructor !== 'function' || isProxy(constructor) || constructor === Function.prototype)
      return undefined;
    const name = visitor.class(constructor as AnyFunction);
    if (name !== undefined) visitClass(constructor, name, depth);
    return name;
  }

  function visitClass(constructor: object, name: string, depth: number): void {
    if (seen.has(constructor)) return;
    const prototype = ownValue(constructor, 'prototype');
    visitMembers(constructor, [name], depth, true);
    if (!isObject(prototype) || isProxy(prototype)) return;
    visitMembers(prototype, [name, 'prototype'], 0, true);
    const parent = prototypeOf(prototype);
    if (parent && parent !== Object.prototype) visitConstructor(ownValue(parent, 'constructor'), depth);
  }

  function visitMembers(holder: object, path: Path, depth: number, mayName: boolean): void {
    if (seen.has(holder) || (depth > 0 && budget < 0)) return;
    seen.add(holder);
    for (const key of ownKeys(holder)) {
      if (isOffLimits(holder, key)) continue;
      const value: unknown = getOwnPropertyDescriptor(holder, key)?.value;
      if (typeof value !== 'function' && --budget < 0) continue;
      if (isObject(value)) visit(value, [...path, nameOfKey(key)], { holder, key }, depth + 1, mayName);
    }
  }

  return {
    value: (value, path, slot) => visit(value, path, slot, 0, true),
    members: (holder, path) => visitMembers(holder, path, 0, true),
    class: (constructor, name) => visitClass(constructor, name, 0),
  };
}

export function nameOfKey(key: string | number | symbol): string {
  return typeof key === 'symbol' ? `[${key.description ?? ''}]` : String(key);
}

/** Another module's namespace is that module's business, and throws while it is in a cycle. */
function mayHoldMethods(value: object): boolean {
  return !(
    Array.isArray(value) ||
    ArrayBuffer.isView(value) ||
    isStringObject(value) ||
    isModuleNamespaceObject(value)
  );
}

/** An error's `stack` looks like data, but reading it runs the app's `prepareStackTrace`. */
function isOffLimits(holder: object, key: PropertyKey): boolean {
  return (
    key === 'constructor' ||
    (key === 'stack' && isNativeError(holder)) ||
    (typeof holder === 'function' && OWN_TO_FUNCTIONS.has(key))
  );
}
