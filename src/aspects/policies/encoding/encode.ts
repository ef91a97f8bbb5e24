// Turns any value into JSON, such that two values that differ never give the same. It runs no getter and no proxy trap.
// What JSON can hold stays as it is, and the rest becomes an object whose "$" names its kind.
import { getOwnPropertyDescriptor, getPrototypeOf, isProxy, ownKeys } from '../../../system/intrinsics.js';
import { appRealm } from '../../../system/realms.js';
import { functionName } from '../../../values/reflection.js';
import { factsOf } from './classes.js';
import { KINDS, kindNameOf } from './kinds.js';

const MAX_DEPTH = 200;
/** What a value counts for, besides the length of its text or bytes. */
const VALUE_SIZE = 16;

export interface Tagged {
  readonly $: string;
  readonly value?: unknown;
  readonly members?: readonly unknown[];
  /** Key, value, and `false` for one that is not enumerable. */
  readonly properties?: readonly (readonly [unknown, unknown, false?])[];
  /** The name of a class that extends the kind, or `null` for an object without a prototype. */
  readonly class?: string | null;
  readonly id?: number;
}

export interface Encoding {
  /** In bytes, roughly. */
  readonly maxSize: number;
  /** Gives a number for a function, a symbol or an instance of a class, which are then told apart by identity. */
  readonly idOf?: (value: WeakKey) => number;
  /** An object that is known by its identity alone. */
  readonly self?: unknown;
  /** Is told of each part that the result leaves out, such as `a getter`. It may throw. */
  lose(what: string): void;
}

/** Its message completes "… holds". */
export class Unencodable extends Error {}

export function refuseLoss(what: string): never {
  throw new Unencodable(what);
}

/** An array's length is its contents, a fake `Date` has its own constructor, and Node keeps a URL's parts under symbols. */
function isInternal(key: PropertyKey, kind: string): boolean {
  if (typeof key === 'symbol') return /^(URL|DOM)/.test(kind);
  return (kind === 'Array' && key === 'length') || (kind === 'Date' && key === 'constructor');
}

/** A symbol is encoded as an object, and `$` would be taken for the mark of a kind. */
function isOrdinaryKey(key: unknown): boolean {
  return typeof key === 'string' && key !== '$';
}

export function encode(root: unknown, { maxSize, idOf, self, lose }: Encoding): unknown {
  const seen = new Map<object, number>();
  let size = 0;

  function spend(amount: number): void {
    if ((size += amount) > maxSize) throw new Unencodable(`more than ${maxSize / 2 ** 20} MB`);
  }

  function lost(what: string): Tagged {
    lose(what);
    return { $: 'lost', value: what };
  }

  function visit(value: unknown, depth: number): unknown {
    spend(VALUE_SIZE + (typeof value === 'string' ? value.length : 0));
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return value;
      case 'number':
        if (Object.is(value, -0)) return { $: 'number', value: '-0' };
        return Number.isFinite(value) ? value : { $: 'number', value: `${value}` };
      case 'undefined':
        return { $: 'undefined' };
      case 'bigint':
        return { $: 'bigint', value: `${value}` };
      case 'symbol':
        if (Symbol.keyFor(value) !== undefined) return { $: 'symbol', value: Symbol.keyFor(value) };
        return idOf ? { $: 'identity', id: idOf(value) } : lost('a symbol');
      case 'function':
        if (idOf) return { $: 'identity', id: idOf(value) };
        lose('a function');
        return { $: 'function', value: functionName(value) };
      case 'object':
        if (value === null) return null;
        if (idOf && value === self) return { $: 'identity', id: idOf(value) };
        if (seen.has(value)) return { $: 'seen', value: seen.get(value) };
        if (isProxy(value)) return lost('a proxy');
        if (depth >= MAX_DEPTH) throw new Unencodable(`more than ${MAX_DEPTH} levels of objects`);
        seen.set(value, seen.size);
        return visitObject(value, depth + 1);
    }
  }

  function visitObject(value: object, depth: number): unknown {
    const name = kindNameOf(value);
    const kind = KINDS.get(name)!;
    const prototype = getPrototypeOf(value);
    const facts = prototype && factsOf(prototype);
    // A fake clock puts a subclass in the place of `Date`.
    const isStandard = (facts?.isBuiltIn && facts.name === name) || prototype === appRealm().globals.Date.prototype;
    const isInstance = facts !== null && !isStandard;
    if (facts?.hasPrivateState || (name === 'Object' && facts?.isExotic))
      lose(`the private state of ${facts.name ? `a ${facts.name}` : 'an object'}`);
    // Listing the keys of a huge array is slow, so its length is counted first.
    spend(kind.size?.(value as never) ?? (Array.isArray(value) ? value.length * VALUE_SIZE : 0));

    const members = kind.members && Array.from(kind.members(value as never), (member) => visit(member, depth));
    const properties = kind.size ? [] : propertiesOf(value, name, depth);
    if (facts && !isInstance) {
      const isOrdinary = properties.every(([key, , isEnumerable = true]) => isEnumerable && isOrdinaryKey(key));
      if (isOrdinary && name === 'Object') return Object.fromEntries(properties as [string, unknown][]);
      const isList = Array.isArray(value) && value.length === properties.length;
      if (isOrdinary && isList && properties.every(([key], index) => key === `${index}`))
        return properties.map(([, item]) => item);
    }
    return {
      $: name,
      class: facts === null ? null : isInstance ? facts.name : undefined,
      id: isInstance ? idOf?.(value) : undefined,
      value: kind.contents?.(value as never),
      members,
      properties: properties.length > 0 ? properties : undefined,
    } satisfies Record<keyof Tagged, unknown>;
  }

  function propertiesOf(value: object, kind: string, depth: number): [unknown, unknown, false?][] {
    const isError = kind.endsWith('Error') || kind === 'DOMException';
    return ownKeys(value)
      .filter((key) => !isInternal(key, kind))
      .map((key) => {
        const { enumerable, get, value: held } = getOwnPropertyDescriptor(value, key)!;
        const name = visit(key, depth);
        // From Node 22 on, the engine gives an error's stack by a getter.
        const isStack = isError && key === 'stack';
        const encoded = get && !isStack ? lost('a getter') : visit(isStack ? (value as Error).stack : held, depth);
        return enumerable ? [name, encoded] : [name, encoded, false];
      });
  }

  return visit(root, 0);
}
