// Gives a shell everything of the original that the app can see.
import { createShell, type Link } from '../advice/shell.js';
import {
  type AnyFunction,
  defineProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isObject,
  ownKeys,
  ownValue,
} from '../system/intrinsics.js';
import { showTextOf } from './source-text.js';

interface MetadataApi {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata?(key: unknown, target: object): unknown;
  defineMetadata?(key: unknown, value: unknown, target: object): void;
}

const forwarders = new WeakSet<object>();

const FUNCTION_PROTOTYPE = Function.prototype;

/** A shell that looks like a function which has just been made, and so has no properties of the app's. */
export function shellFor(
  original: AnyFunction,
  link: Link,
  instance?: unknown,
  callee: AnyFunction = original,
): AnyFunction {
  const shell = createShell(original, callee, link, instance, ownValue(original, 'name'), ownValue(original, 'length'));
  showTextOf(original, shell);
  const parent = getPrototypeOf(original);
  if (parent !== FUNCTION_PROTOTYPE) Reflect.setPrototypeOf(shell, parent);
  const prototype = getOwnPropertyDescriptor(original, 'prototype');
  if (prototype) {
    defineProperty(shell, 'prototype', prototype);
    moveConstructor(original, shell);
  }
  return shell;
}

/** The shell of a proxy is a proxy too, since copying its properties would run its traps. */
export function shellForProxy(original: AnyFunction, link: Link, callee: AnyFunction): AnyFunction {
  const shell = new Proxy(original, { apply: (_, target, args) => link.to.chain.invoke(callee, target, args) });
  copyMetadata(original, shell);
  return shell;
}

/** For any other function. From now on the properties live on the shell. Whoever still holds the original reads and writes them there. */
export function disguise(shell: AnyFunction, original: AnyFunction): void {
  if (getPrototypeOf(shell) !== getPrototypeOf(original)) Reflect.setPrototypeOf(shell, getPrototypeOf(original));
  copyProperties(original, shell);
  for (const key of movableKeys(original)) {
    const { writable, configurable, enumerable } = getOwnPropertyDescriptor(original, key)!;
    if (!writable || !configurable) continue;
    const get = (): unknown => Reflect.get(shell, key);
    forwarders.add(get);
    defineProperty(original, key, { get, set: (value) => Reflect.set(shell, key, value), enumerable, configurable });
  }
  if (!Reflect.isExtensible(original)) Reflect.preventExtensions(shell);
  moveRest(original, shell);
}

/** Gives the original what the app has put on the shell meanwhile. */
export function undisguise(shell: AnyFunction, original: AnyFunction): void {
  copyProperties(shell, original);
  moveRest(shell, original);
}

/**
 * Makes `emitter.off(current)` remove `stale` too, which the app may have made a listener before a reload.
 * An emitter also removes the listener whose
 * `listener` is the given function, which is how it finds those of `once`.
 */
export function removeLike(stale: AnyFunction, current: AnyFunction): void {
  if (Object.hasOwn(stale, 'listener')) return;
  const get = (): AnyFunction => current;
  forwarders.add(get);
  defineProperty(stale, 'listener', { get, configurable: true });
}

/** A sloppy function's `arguments` and `caller` are fixed, and reading either makes the engine walk the stack. */
function movableKeys(fn: AnyFunction): (string | symbol)[] {
  const isSloppy = Object.hasOwn(fn, 'arguments') && Object.hasOwn(fn, 'caller');
  return ownKeys(fn).filter((key) => !isSloppy || (key !== 'arguments' && key !== 'caller'));
}

function copyProperties(from: AnyFunction, to: AnyFunction): void {
  for (const key of ownKeys(to)) if (!Object.hasOwn(from, key)) Reflect.deleteProperty(to, key);
  for (const key of movableKeys(from)) {
    const descriptor = getOwnPropertyDescriptor(from, key)!;
    if (!descriptor.get || !forwarders.has(descriptor.get)) defineProperty(to, key, descriptor);
  }
}

function moveConstructor(from: AnyFunction, to: AnyFunction): void {
  const prototype = ownValue(from, 'prototype');
  if (isObject(prototype) && ownValue(prototype, 'constructor') === from) {
    defineProperty(prototype, 'constructor', { value: to });
  }
}

function moveRest(from: AnyFunction, to: AnyFunction): void {
  moveConstructor(from, to);
  copyMetadata(from, to);
}

/** reflect-metadata keys its entries by function, and guards read roles from them. */
function copyMetadata(from: AnyFunction, to: AnyFunction): void {
  const api = Reflect as MetadataApi;
  for (const key of api.getOwnMetadataKeys?.(from) ?? [])
    api.defineMetadata?.(key, api.getOwnMetadata?.(key, from), to);
}
