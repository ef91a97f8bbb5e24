import util = require('node:util');
import { defineProperty, getOwnPropertyDescriptor, isProxy, ownValue } from '../../system/intrinsics.js';
import { boundedText } from './bounded-text.js';
import { CLASS_KEY, ENTRIES_KEY, MASK, MORE_KEY, VALUES_KEY, more } from './json.js';
import type { Json, JsonObject } from './json.js';
import { essentialsOf, isView, primitiveFor } from './opaque.js';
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

const BARE_NAME = /^[\w:.-]{1,64}$/;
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

/** What stands for a secret. That one is missing is no secret, and is often the bug. */
export function hide(walk: Walk, value: unknown): Json {
  if (value === undefined || value === null) return copy(walk, value);
  if (isRecognisable(value) && walk.secrets.length < MAX_KNOWN_SECRETS) walk.secrets.push(value);
  walk.budget -= MASK.length + VALUE_COST;
  return MASK;
}

/** Whether a copied value is the name of a secret, as a header's name before its value is. */
export function namesSecret(walk: Walk, name: Json | undefined): boolean {
  return typeof name === 'string' && BARE_NAME.test(name) && walk.isSecret(name);
}

export function copy(walk: Walk, value: unknown): Json {
  walk.budget -= VALUE_COST;
  switch (typeof value) {
    case 'string':
      return copyText(walk, value);
    case 'number':
      return Number.isFinite(value) ? value : `[${value}]`;
    case 'boolean':
      return value;
    case 'undefined':
      return note(walk, 'undefined');
    case 'bigint':
      return note(walk, value < MAX_BIGINT && value > -MAX_BIGINT ? `${value}n` : 'BigInt');
    case 'symbol':
      return `[Symbol(${copyText(walk, value.description ?? '')})]`;
    case 'function':
      return note(walk, `Function ${functionName(value)}`.trimEnd());
    case 'object':
      return value === null ? null : copyObject(walk, value);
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

function copyObject(walk: Walk, value: object): Json {
  if (isProxy(value)) return note(walk, 'Proxy');
  if (walk.ancestors.includes(value)) return note(walk, 'Circular');
  walk.ancestors.push(value);
  try {
    return isArray(value) ? copyArray(walk, value) : copyInstance(walk, value, lineageOf(value));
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

function copyProperty(walk: Walk, holder: object, key: string | number, isSecret: boolean): Json {
  const descriptor = getOwnPropertyDescriptor(holder, key);
  if (descriptor?.get) return note(walk, 'Getter');
  return isSecret ? hide(walk, descriptor?.value) : copy(walk, descriptor?.value);
}

function copyArray(walk: Walk, array: unknown[]): Json {
  const { length } = array;
  if (length > 0 && walk.ancestors.length > MAX_DEPTH) return note(walk, `Array(${length})`);
  const items: Json[] = [];
  for (let index = 0; index < length && !isFull(walk, index); index++) {
    // Names and values alternate in `rawHeaders` and in pairs; on a command line a value follows its flag.
    const previous = index > 0 ? items[index - 1] : undefined;
    const isValue = typeof previous === 'string' && (index % 2 === 1 || previous.startsWith('--'));
    items.push(copyProperty(walk, array, index, isValue && namesSecret(walk, previous)));
  }
  if (items.length < length) items.push(more(length - items.length));
  return items;
}

function copyInstance(walk: Walk, value: object, lineage: readonly string[]): Json {
  const name = lineage[0];
  const isPlain = name === undefined && !isView(value) && value !== globalThis;
  const primitive = isPlain ? undefined : primitiveFor(value, lineage);
  if (primitive !== undefined) return copy(walk, primitive);
  if (walk.ancestors.length > MAX_DEPTH) return note(walk, name ?? 'Object');
  if (name === undefined) return copyProperties(walk, value, {});

  walk.budget -= name.length;
  const result: JsonObject = { [CLASS_KEY]: name };
  if (isMap(value)) return copyMap(walk, value, result);
  if (isSet(value)) return copySet(walk, value, result);
  if (isNativeError(value) || lineage.includes('Error')) return copyError(walk, value, result);
  const essentials = essentialsOf(value, lineage);
  if (!essentials) return copyProperties(walk, value, result, lineage.includes('EventEmitter') ? EMITTER_KEYS : []);
  const missing = keys(essentials).filter((key) => essentials[key] === undefined);
  return missing.length === keys(essentials).length ? `[${name}]` : copyProperties(walk, essentials, result, missing);
}

function copyProperties(walk: Walk, value: object, result: JsonObject, skipped: readonly string[] = []): Json {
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
    const isSecret = walk.isSecret(key.slice(-MAX_TEXT_LENGTH)) || (key === 'value' && isSecretEntry(walk, value));
    const item = copyProperty(walk, value, key, isSecret);
    // Assigning `__proto__` would not make a property, nor would `toString` where `Object.prototype` is frozen.
    if (shownKey in result) defineProperty(result, shownKey, { value: item, enumerable: true, writable: true });
    else result[shownKey] = item;
  }
  return result;
}

/** Such as `{ name: 'Authorization', value }`. */
function isSecretEntry(walk: Walk, entry: object): boolean {
  const name = ownValue(entry, 'name') ?? ownValue(entry, 'key');
  return typeof name === 'string' && name.length <= MAX_KEY_LENGTH && namesSecret(walk, name);
}

function copyError(walk: Walk, error: object, result: JsonObject): Json {
  walk.secrets.push(...(secretsOfErrors.get(error) ?? []));
  result.message = copy(walk, inheritedValue(error, 'message'));
  const cause = ownValue(error, 'cause');
  if (cause !== undefined) result.cause = copy(walk, cause);
  // Even the descriptor of `stack` runs the app's `Error.prepareStackTrace`.
  return copyProperties(walk, error, result, ERROR_KEYS);
}

function copyMap(walk: Walk, map: object, result: JsonObject): Json {
  const entries: Json[] = [];
  for (const [key, value] of mapEntries(map)) {
    if (isFull(walk, entries.length)) break;
    const shownKey = copy(walk, key);
    entries.push([
      shownKey,
      typeof shownKey === 'string' && walk.isSecret(shownKey) ? hide(walk, value) : copy(walk, value),
    ]);
  }
  return { ...result, size: mapSize(map), [ENTRIES_KEY]: entries };
}

function copySet(walk: Walk, set: object, result: JsonObject): Json {
  const values: Json[] = [];
  for (const value of setValues(set)) {
    if (isFull(walk, values.length)) break;
    values.push(copy(walk, value));
  }
  return { ...result, size: setSize(set), [VALUES_KEY]: values };
}
