// Recognises a result whose work goes on after its call has returned. It runs no getter and no proxy trap.
import { getPrototypeOf, inheritedData, isNativePromise, isProxy } from '../system/intrinsics.js';
import { prototypeOf } from '../system/realms.js';

export type ResultKind = 'thenable' | 'iterator' | 'observable' | 'stream';

/** How a call's work goes on after its end. */
export type LaterKind = ResultKind | 'callback' | 'promise';

const { hasOwn } = Object;
const { isArray } = Array;
const OBJECT: unknown = Object.prototype;
/** These only walk over what is there already. */
const COLLECTION_ITERATORS: unknown[] = [[], '', new Map(), new Set()].map((one) =>
  getPrototypeOf(one[Symbol.iterator]()),
);

/** What each prototype makes of its instances. */
const inheritedKinds = new WeakMap<object, ResultKind | null>();

export function hasMethod(value: unknown, key: PropertyKey): boolean {
  return typeof inheritedData(value, key) === 'function';
}

export function isCollectionIterator(value: object): boolean {
  return COLLECTION_ITERATORS.includes(prototypeOf(value));
}

export function isWebStream(value: object): boolean {
  return hasMethod(value, 'getReader') || hasMethod(value, 'getWriter');
}

function kindByMethods(value: object): ResultKind | undefined {
  const has = (key: PropertyKey): boolean => hasMethod(value, key);
  // A server's response has no `_write`. A handler often returns it, and has then done its work.
  if ((has('emit') && (has('_read') || has('_write'))) || isWebStream(value)) return 'stream';
  if (has('then')) return isNativePromise(value) ? undefined : 'thenable';
  if (has('subscribe') && !has('emit')) return 'observable';
  const isIterator = has(Symbol.asyncIterator) || (has('next') && has(Symbol.iterator));
  return isIterator && !isCollectionIterator(value) ? 'iterator' : undefined;
}

/** It is asked about every recorded result, so an ordinary object costs only a few look-ups. */
export function laterKindOf(value: unknown): ResultKind | undefined {
  if (typeof value !== 'object' || value === null || isProxy(value) || isArray(value)) return undefined;
  const hasOwnSign =
    hasOwn(value, 'then') || hasOwn(value, 'next') || hasOwn(value, 'subscribe') || hasOwn(value, Symbol.asyncIterator);
  if (hasOwnSign) return kindByMethods(value);
  const prototype = prototypeOf(value);
  if (prototype === OBJECT || prototype === null) return undefined;
  let kind = inheritedKinds.get(prototype);
  if (kind === undefined) inheritedKinds.set(prototype, (kind = kindByMethods(value) ?? null));
  return kind ?? undefined;
}
