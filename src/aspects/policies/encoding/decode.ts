// Makes a value again from what `encode` gave. It calls no constructor of the app.
import { type AnyFunction, defineProperty } from '../../../system/intrinsics.js';
import { memoize } from '../../../system/memo.js';
import { sayOnce } from '../../../system/messages.js';
import { appRealm } from '../../../system/realms.js';
import { errorClass, policyError } from '../errors.js';
import { findPrototype } from './classes.js';
import type { Tagged } from './encode.js';
import { KINDS } from './kinds.js';

/** It visits objects in the order of `encode`, since "seen" counts them. It throws on what `encode` cannot have given. */
export function decode(root: unknown): unknown {
  const { Array, Object } = appRealm().globals;
  const seen: object[] = [];
  const find = memoize(findPrototype);

  function visit(encoded: unknown): unknown {
    if (typeof encoded !== 'object' || encoded === null) return encoded;
    if (!Object.hasOwn(encoded, '$')) {
      const made = Array.isArray(encoded) ? new Array() : new Object();
      seen.push(made);
      for (const [key, value] of Object.entries(encoded)) put(made, key, visit(value), true);
      return made;
    }
    const { $, value } = encoded as Tagged;
    switch ($) {
      case 'undefined':
      case 'lost':
        return undefined;
      case 'number':
        return Number(value);
      case 'bigint':
        return BigInt(value as string);
      case 'symbol':
        return Symbol.for(value as string);
      case 'function':
        return missingFunction(value as string);
      case 'seen':
        return seen[value as number];
      default:
        return visitObject(encoded as Tagged);
    }
  }

  function visitObject({ $, value, members, properties = [], class: className }: Tagged): object {
    const kind = KINDS.get($);
    if (!kind) throw new Error(`"${$}" is no known kind of value`);
    const made = kind.make(value as never);
    seen.push(made);
    if (members) kind.fill?.(made as never, members.map(visit));
    for (const [encodedKey, held, isEnumerable = true] of properties) {
      const key = visit(encodedKey) as PropertyKey | undefined;
      put(made, key ?? Symbol(), visit(held), isEnumerable);
    }
    if (className === null) Object.setPrototypeOf(made, null);
    else if (className) Object.setPrototypeOf(made, find(className) ?? standIn(className, $, made));
    return made;
  }

  return visit(root);
}

function put(holder: object, key: PropertyKey, value: unknown, enumerable: boolean): void {
  defineProperty(holder, key, { value, enumerable, writable: true, configurable: true });
}

function missingFunction(name: string): AnyFunction {
  return () => {
    throw policyError('MissingAnswerError', `the function "${name}" of a replayed answer could not be recorded`);
  };
}

function standIn(name: string, kind: string, made: object): object {
  sayOnce(
    `a replayed ${name} has its properties, but not its class`,
    'a class is found only if a loaded CommonJS module exports it, and no other class of its name is exported',
  );
  return kind === 'Error' ? errorClass(name).prototype : Object.getPrototypeOf(made);
}
