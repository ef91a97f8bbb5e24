// The one way to find methods: from a value that a module shows, through its properties, running none of its code.
import util = require('node:util');
import type { Definition, Path } from '../source/survey/survey.js';
import {
  type AnyFunction,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isObject,
  isProxy,
  ownKeys,
  ownValue,
} from '../system/intrinsics.js';
import { identify, nameOfKey } from './identify.js';
import { adopt, candidateOf, keyOf, type Module } from './module.js';
import { addSlot } from './patch.js';
import { beneathShims } from './shims.js';
import { SHIMMER_MARKS, type Slot } from './slot.js';

/** Keep a walk out of the app's data. What the survey names has a site of its own, at any depth. */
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

export interface WalkOptions {
  /** Definitions that are sure to be what stands at their paths. */
  readonly expected?: readonly Definition[];
  /** The file has run to its end, so it may have copied whatever is found only now. */
  readonly isLate?: boolean;
}

export interface Walk {
  value(value: unknown, path: Path, slot?: Slot): void;
  /** The functions that an object holds, whosever the object is. */
  members(holder: object, path: Path): void;
  class(constructor: object, name: string): void;
}

export function createWalk(module: Module, { expected = [], isLate = false }: WalkOptions = {}): Walk {
  const { loom, source, survey } = module;
  const sure = new Map(expected.map((definition) => [keyOf(definition.path), definition]));
  const seen = new Set<object>();
  const classNames = new Set<string>();
  const isClass = (name: string): boolean => classNames.has(name) || survey.classes.some((one) => one.name === name);
  let budget = MAX_NESTED_PROPERTIES;

  function visit(value: unknown, path: Path, slot: Slot | undefined, depth: number, mayName: boolean): void {
    if (!isObject(value) || isProxy(value)) return;
    if (typeof value === 'function') return visitFunction(value as AnyFunction, path, slot, depth, mayName);
    if (depth > MAX_DEPTH || !mayName || !mayHoldMethods(value)) return;
    const prototype = getPrototypeOf(value);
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
    const patch = loom.patches.get(fn);
    if (patch) {
      if (slot) addSlot(patch, slot);
    } else {
      const written = beneathShims(fn);
      // Another agent's shim around our wrapper needs no second one.
      if (loom.patches.get(written)?.isOn) return;
      const definition = sure.get(keyOf(path));
      const identity = definition
        ? candidateOf(module, definition)
        : identify(module, written, path, { isClass, mayName, isLate });
      if (typeof identity === 'string') return visitClass(written, identity, depth);
      if (!identity || !slot) return;
      adopt(module, identity, fn, slot);
    }
    const current = loom.patches.get(fn)!;
    if (depth <= MAX_DEPTH) visitMembers(current.isOn ? current.wrapper! : fn, path, depth + 1, mayName);
  }

  /** Gives the name of a class, if it is this module's. */
  function visitConstructor(constructor: unknown, depth: number): string | undefined {
    if (typeof constructor !== 'function' || isProxy(constructor) || constructor === Function.prototype)
      return undefined;
    // A core module has no text, so nothing tells its classes from those that it only uses.
    if (source.text === '') return undefined;
    const identity = identify(module, constructor as AnyFunction, ['default'], { isClass, mayName: false, isLate });
    if (typeof identity !== 'string') return undefined;
    visitClass(constructor, identity, depth);
    return identity;
  }

  function visitClass(constructor: object, name: string, depth: number): void {
    if (seen.has(constructor)) return;
    classNames.add(name);
    if (!loom.types.isDefined(constructor)) loom.types.define(constructor, loom.program.typeIn(source, name));
    const prototype = ownValue(constructor, 'prototype');
    visitMembers(constructor, [name], depth, true);
    if (!isObject(prototype) || isProxy(prototype)) return;
    visitMembers(prototype, [name, 'prototype'], 0, true);
    const parent = getPrototypeOf(prototype);
    const superclass = parent && parent !== Object.prototype ? ownValue(parent, 'constructor') : undefined;
    if (isObject(superclass) && !loom.types.isDefined(superclass)) visitConstructor(superclass, depth);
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
