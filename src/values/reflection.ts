// Reads the app's objects without running its code: no getter and no proxy trap.
import { apply, getOwnPropertyDescriptor, getPrototypeOf, isProxy, ownValue } from '../system/intrinsics.js';
import type { AnyFunction } from '../system/intrinsics.js';

const MAX_PROTOTYPES = 32;
const MAX_NAME_LENGTH = 60;

/** An object and its prototypes, up to the first proxy. */
function chainOf(start: object | null): object[] {
  const chain: object[] = [];
  for (let link = start; link && !isProxy(link) && chain.length < MAX_PROTOTYPES; link = getPrototypeOf(link)) {
    chain.push(link);
  }
  return chain;
}

/** A built-in's method or getter as a function of its receiver, out of reach of later patches. */
export function builtIn<Result>(prototype: object, key: PropertyKey): (receiver: object) => Result {
  const descriptor = getOwnPropertyDescriptor(prototype, key)!;
  const read = (descriptor.get ?? descriptor.value) as AnyFunction;
  return (receiver) => apply(read, receiver, []) as Result;
}

// An aborted operation throws a DOMException, whose name and message are getters of Node's own.
const NODE_GETTERS: readonly unknown[] = ['name', 'message'].map(
  (key) => getOwnPropertyDescriptor(DOMException.prototype, key)?.get,
);

/** An own or inherited data property. */
export function inheritedValue(holder: object, key: PropertyKey): unknown {
  for (const link of chainOf(holder)) {
    const descriptor = getOwnPropertyDescriptor(link, key);
    if (!descriptor) continue;
    return descriptor.get && NODE_GETTERS.includes(descriptor.get)
      ? apply(descriptor.get, holder, [])
      : descriptor.value;
  }
  return undefined;
}

export function functionName(fn: unknown): string {
  const name = typeof fn === 'function' ? ownValue(fn, 'name') : undefined;
  return typeof name === 'string' ? name.slice(0, MAX_NAME_LENGTH) : '';
}

const lineages = new WeakMap<object, readonly string[]>();

/** The names of an object's class and superclasses, nearest first, without `Object`. */
export function lineageOf(value: object): readonly string[] {
  const prototype = getPrototypeOf(value);
  if (prototype === null) return [];
  let lineage = lineages.get(prototype);
  if (!lineage) {
    lineage = chainOf(prototype)
      .map((link) => functionName(ownValue(link, 'constructor')) || tagOf(link))
      .filter((name) => name !== '' && name !== 'Object');
    lineages.set(prototype, lineage);
  }
  return lineage;
}

/** Generators and iterators have a tag but no constructor. */
function tagOf(prototype: object): string {
  const tag = ownValue(prototype, Symbol.toStringTag);
  return typeof tag === 'string' ? tag.slice(0, MAX_NAME_LENGTH) : '';
}
