import util = require('node:util');
import { defineProperty, getOwnPropertyDescriptor, isProxy, ownValue } from '../system/intrinsics.js';
import { boundedText } from './bounded-text.js';
import { isCardNumber } from './card-numbers.js';
import { CLASS_KEY, ENTRIES_KEY, MASK, MORE_KEY, VALUES_KEY, more } from './json.js';
import type { Json, JsonObject } from './json.js';
import { essentialsOf, isView, primitiveFor } from './opaque.js';
import { redactionOfItems, redactionOfProperty, type Redaction } from './redaction.js';
import { builtIn, functionName, inheritedValue, lineageOf } from './reflection.js';
import type { NameTest } from './secret-names.js';

const MAX_DEPTH = 4;
const MAX_ENTRIES = 20;
const MAX_TEXT_LENGTH = 200;
const MIN_TEXT_LENGTH = 40;
const MAX_KEY_LENGTH = 64;
const MAX_BIGINT = 10n ** 60n;
/** What a value costs besides its text: about its punctuation, or a number's digits. */
const VALUE_COST = 6;
/** Keys can only be listed all at once, so an object found to have more than this is not listed again. */
const MAX_LISTED_KEYS = 1000;
const MAX_KNOWN_SECRETS = 8;
/** A shorter secret would be found inside innocent words. */
const MIN_KNOWN_SECRET_LENGTH = 6;

const { isMap, isNativeError, isSet } = util.types;
const { isArray } = Array;
const { keys } = Object;
const mapSize = builtIn<number>(Map.prototype, 'size');
const mapEntries = builtIn<Iterable<[unknown, unknown]>>(Map.prototype, 'entries');
const setSize = builtIn<number>(Set.prototype, 'size');
const setValues = builtIn<Iterable<unknown>>(Set.prototype, 'values');

const EMITTER_KEYS = ['_events', '_eventsCount', '_maxListeners'];
const ERROR_KEYS = ['stack', 'name', 'message', 'cause'];
const hugeObjects = new WeakSet<object>();

/** The secrets that an error's message repeats. It goes on to callers and handlers that were never given them. */
export const secretsOfErrors = new WeakMap<object, readonly string[]>();

/** The state of one snapshot in the making. */
export interface Walk {
  readonly isSecret: NameTest;
  /** The secrets masked so far, which are then masked wherever else they turn up. */
  readonly secrets: string[];
  readonly ancestors: object[];
  /** About how many more characters the snapshot may take. */
  budget: number;
}

/** Whether a value, if it is a secret, is looked for in other texts. */
export function isRecognisable(value: unknown): value is string {
  return typeof value === 'string' && value.length >= MIN_KNOWN_SECRET_LENGTH && value.length <= MAX_TEXT_LENGTH;
}

function hide(walk: Walk, value: unknown): Json {
  const isNew = isRecognisable(value) && !walk.secrets.includes(value);
  if (isNew && walk.secrets.length < MAX_KNOWN_SECRETS) walk.secrets.push(value);
  walk.budget -= MASK.length + VALUE_COST;
  return MASK;
}

/** `redaction` is what the value's place says of it. That a secret is missing is no secret, and is often the bug. */
export function copy(walk: Walk, value: unknown, redaction?: Redaction): Json {
  if (value !== undefined && value !== null && redaction?.hides(value)) return hide(walk, value);
  walk.budget -= VALUE_COST;
  switch (typeof value) {
    case 'string':
      return copyText(walk, value);
    case 'number':
      if (isCardNumber(value)) return hide(walk, value);
      return Number.isFinite(value) ? value : `[${value}]`;
    case 'boolean':
      return value;
    case 'undefined':
      return note(walk, 'undefined');
    case 'bigint':
      if (isCardNumber(value)) return hide(walk, value);
      return note(walk, value < MAX_BIGINT && value > -MAX_BIGINT ? `${value}n` : 'BigInt');
    case 'symbol':
      return `[Symbol(${copyText(walk, value.description ?? '')})]`;
    case 'function':
      return note(walk, `Function ${functionName(value)}`.trimEnd());
    case 'object':
      return value === null ? null : copyObject(walk, value, redaction);
  }
}

function note(walk: Walk, text: string): string {
  walk.budget -= text.length;
  return `[${text}]`;
}

function copyText(walk: Walk, text: string): string {
  const limit = Math.min(MAX_TEXT_LENGTH, Math.max(MIN_TEXT_LENGTH, walk.budget));
  const shown = boundedText(text, limit, walk.isSecret, walk.secrets);
  walk.budget -= shown.length;
  return shown;
}

function copyObject(walk: Walk, value: object, outer: Redaction | undefined): Json {
  if (isProxy(value)) return note(walk, 'Proxy');
  if (walk.ancestors.includes(value)) return note(walk, 'Circular');
  walk.ancestors.push(value);
  try {
    return isArray(value) ? copyArray(walk, value, outer) : copyInstance(walk, value, lineageOf(value), outer);
  } catch {
    // Such as a module whose bindings are not yet initialised, or a stack that is nearly full.
    return note(walk, 'Unreadable');
  } finally {
    walk.ancestors.pop();
  }
}

function isFull(walk: Walk, count: number): boolean {
  return count >= MAX_ENTRIES || walk.budget <= 0;
}

function copyProperty(walk: Walk, descriptor: PropertyDescriptor | undefined, redaction: Redaction | undefined): Json {
  return descriptor?.get ? note(walk, 'Getter') : copy(walk, descriptor?.value, redaction);
}

function copyArray(walk: Walk, array: unknown[], outer: Redaction | undefined): Json {
  const { length } = array;
  if (length > 0 && walk.ancestors.length > MAX_DEPTH) return note(walk, `Array(${length})`);
  const items: Json[] = [];
  const redactionAt = redactionOfItems(array, walk.isSecret);
  for (let index = 0; index < length && !isFull(walk, index); index++) {
    const descriptor = getOwnPropertyDescriptor(array, index);
    items.push(copyProperty(walk, descriptor, redactionAt(index, descriptor?.value, outer?.within(index, array))));
  }
  if (items.length < length) items.push(more(length - items.length));
  return items;
}

function copyInstance(walk: Walk, value: object, lineage: readonly string[], outer: Redaction | undefined): Json {
  const name = lineage[0];
  const isPlain = name === undefined && !isView(value) && value !== globalThis;
  const primitive = isPlain ? undefined : primitiveFor(value, lineage);
  if (primitive !== undefined) return copy(walk, primitive);
  if (walk.ancestors.length > MAX_DEPTH) return note(walk, name ?? 'Object');
  if (name === undefined) return copyProperties(walk, value, {}, [], outer);

  walk.budget -= name.length;
  const result: JsonObject = { [CLASS_KEY]: name };
  if (isMap(value)) return copyMap(walk, value, result, outer);
  if (isSet(value)) return copySet(walk, value, result, outer);
  if (isNativeError(value) || lineage.includes('Error')) return copyError(walk, value, result);
  const essentials = essentialsOf(value, lineage);
  if (!essentials)
    return copyProperties(walk, value, result, lineage.includes('EventEmitter') ? EMITTER_KEYS : [], outer);
  const missing = keys(essentials).filter((key) => essentials[key] === undefined);
  return missing.length === keys(essentials).length ? `[${name}]` : copyProperties(walk, essentials, result, missing);
}

function copyProperties(
  walk: Walk,
  value: object,
  result: JsonObject,
  skipped: readonly string[],
  outer?: Redaction,
): Json {
  const names = hugeObjects.has(value) ? undefined : keys(value);
  if (!names || names.length > MAX_LISTED_KEYS) {
    hugeObjects.add(value);
    return note(walk, `${result[CLASS_KEY] ?? 'Object'} with over ${MAX_LISTED_KEYS} keys`);
  }
  for (let index = 0; index < names.length; index++) {
    if (isFull(walk, index)) {
      result[MORE_KEY] = more(names.length - index);
      break;
    }
    const key = names[index]!;
    if (skipped.includes(key)) continue;
    const shownKey = boundedText(key, MAX_KEY_LENGTH, walk.isSecret, walk.secrets);
    walk.budget -= shownKey.length;
    const descriptor = getOwnPropertyDescriptor(value, key);
    const name = key.slice(-MAX_TEXT_LENGTH);
    const redaction = redactionOfProperty(value, name, descriptor?.value, walk.isSecret) ?? outer?.within(name, value);
    const item = copyProperty(walk, descriptor, redaction);
    // Assigning `__proto__` would not make a property, nor would `toString` where `Object.prototype` is frozen.
    if (shownKey in result) defineProperty(result, shownKey, { value: item, enumerable: true, writable: true });
    else result[shownKey] = item;
  }
  return result;
}

function copyError(walk: Walk, error: object, result: JsonObject): Json {
  walk.secrets.push(...(secretsOfErrors.get(error) ?? []));
  result.message = copy(walk, inheritedValue(error, 'message'));
  const cause = ownValue(error, 'cause');
  if (cause !== undefined) result.cause = copy(walk, cause);
  // Even the descriptor of `stack` runs the app's `Error.prepareStackTrace`.
  return copyProperties(walk, error, result, ERROR_KEYS);
}

function copyMap(walk: Walk, map: object, result: JsonObject, outer: Redaction | undefined): Json {
  const entries: Json[] = [];
  for (const [key, value] of mapEntries(map)) {
    if (isFull(walk, entries.length)) break;
    const shownKey = copy(walk, key);
    const name = typeof shownKey === 'string' ? shownKey : '';
    const redaction = redactionOfProperty(map, name, value, walk.isSecret) ?? outer?.within(name, map);
    entries.push([shownKey, copy(walk, value, redaction)]);
  }
  return { ...result, size: mapSize(map), [ENTRIES_KEY]: entries };
}

function copySet(walk: Walk, set: object, result: JsonObject, outer: Redaction | undefined): Json {
  const values: Json[] = [];
  for (const value of setValues(set)) {
    if (isFull(walk, values.length)) break;
    values.push(copy(walk, value, outer?.within(values.length, set)));
  }
  return { ...result, size: setSize(set), [VALUES_KEY]: values };
}
