// Gives a wrapper everything of the original that the app can see.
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

/** From now on the properties live on the wrapper. Whoever still holds the original reads and writes them there. */
export function disguise(wrapper: AnyFunction, original: AnyFunction): void {
  showTextOf(original, wrapper);
  if (getPrototypeOf(wrapper) !== getPrototypeOf(original)) Reflect.setPrototypeOf(wrapper, getPrototypeOf(original));
  copyProperties(original, wrapper);
  for (const key of ownKeys(original)) {
    const { writable, configurable, enumerable } = getOwnPropertyDescriptor(original, key)!;
    if (!writable || !configurable) continue;
    const get = (): unknown => Reflect.get(wrapper, key);
    forwarders.add(get);
    defineProperty(original, key, { get, set: (value) => Reflect.set(wrapper, key, value), enumerable, configurable });
  }
  if (!Reflect.isExtensible(original)) Reflect.preventExtensions(wrapper);
  handOverRest(original, wrapper);
}

/** Gives the original what the app has put on the wrapper meanwhile. */
export function undisguise(wrapper: AnyFunction, original: AnyFunction): void {
  copyProperties(wrapper, original);
  handOverRest(wrapper, original);
}

/**
 * A copy that the app took before a reload may be a listener. An emitter also removes the listener whose
 * `listener` is the given function, which is how it finds those of `once`.
 */
export function standFor(stale: AnyFunction, current: AnyFunction): void {
  if (Object.hasOwn(stale, 'listener')) return;
  const get = (): AnyFunction => current;
  forwarders.add(get);
  defineProperty(stale, 'listener', { get, configurable: true });
}

function copyProperties(from: AnyFunction, to: AnyFunction): void {
  for (const key of ownKeys(to)) if (!Object.hasOwn(from, key)) Reflect.deleteProperty(to, key);
  for (const key of ownKeys(from)) {
    const descriptor = getOwnPropertyDescriptor(from, key)!;
    if (!descriptor.get || !forwarders.has(descriptor.get)) defineProperty(to, key, descriptor);
  }
}

function handOverRest(from: AnyFunction, to: AnyFunction): void {
  const prototype = ownValue(from, 'prototype');
  if (isObject(prototype) && ownValue(prototype, 'constructor') === from) {
    defineProperty(prototype, 'constructor', { value: to });
  }
  // reflect-metadata keys its entries by function, and guards read roles from them.
  const api = Reflect as MetadataApi;
  for (const key of api.getOwnMetadataKeys?.(from) ?? [])
    api.defineMetadata?.(key, api.getOwnMetadata?.(key, from), to);
}
