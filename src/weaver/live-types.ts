// The types of running values, found without running any of the app's code.
import { writtenTextOf } from '../patch/source-text.js';
import { namedType, type Type, type Values } from '../pointcut/model.js';
import { loadedBundles } from '../source/files.js';
import type { SourceFile } from '../source/source-file.js';
import { isObject, isProxy, ownValue } from '../system/intrinsics.js';
import { memoize } from '../system/memo.js';
import { prototypeOf } from '../system/realms.js';
import type { Bundles } from './bundles.js';
import type { OwnType, Program } from './program.js';

export interface LiveTypes extends Values {
  /** Ties a class or constructor function to its type. */
  define(constructor: object, type: OwnType): void;
  isDefined(constructor: object): boolean;
  /** Lets go of a type's constructor, and keeps what is known of it. */
  release(type: OwnType): void;
  noteExport(value: object, name: string): void;
}

const constant =
  <Value>(value: Value): (() => Value) =>
  () =>
    value;
const builtIn = memoize((name: string) => namedType(name));

/** `sourceOf` finds the file that holds a class's text, and `inBundle` the class that a bundler has made it of. */
export function createLiveTypes(
  program: Program,
  sourceOf: (name: string, text: string) => SourceFile | undefined,
  inBundle?: Bundles['classOf'],
): LiveTypes {
  const byConstructor = new WeakMap<object, Type>();
  const byPrototype = new WeakMap<object, Type>([[Object.prototype, builtIn('Object')]]);
  /** The newest of each type. */
  const constructors = new Map<Type, object>();
  const exportedNames = new WeakMap<object, string[]>();

  function superclassOf(prototype: unknown): Type | undefined {
    const parent = isObject(prototype) && !isProxy(prototype) ? prototypeOf(prototype) : null;
    return parent === null || parent === Object.prototype ? undefined : typeOfPrototype(parent);
  }

  function define(constructor: object, type: OwnType): void {
    byConstructor.set(constructor, type);
    constructors.set(type, constructor);
    type.superclass = () => superclassOf(ownValue(constructor, 'prototype'));
    type.methodText = (name) => methodTextOf(ownValue(constructor, 'prototype'), name);
  }

  function typeOfPrototype(prototype: object): Type {
    let type = byPrototype.get(prototype);
    if (!type) byPrototype.set(prototype, (type = identify(prototype)));
    return type;
  }

  function identify(prototype: object): Type {
    const constructor = ownValue(prototype, 'constructor');
    if (typeof constructor !== 'function' || isProxy(constructor)) {
      return ownerOf(prototype) ?? superclassOf(prototype) ?? builtIn('Object');
    }
    const known = byConstructor.get(constructor);
    if (known) return known;
    const given = ownValue(constructor, 'name');
    const name = typeof given === 'string' ? given : '';
    const text = writtenTextOf(constructor);
    const found = text.endsWith('{ [native code] }') ? undefined : classOf(name || 'default', text);
    if (!found) {
      return program.foreignType(
        name,
        () => superclassOf(prototype),
        (key) => methodTextOf(prototype, key),
      );
    }
    const type = program.typeIn(found.source, found.name);
    define(constructor, type);
    return type;
  }

  function classOf(name: string, text: string): ReturnType<Bundles['classOf']> {
    const source = sourceOf(name, text);
    return source ? { source, name } : loadedBundles.size > 0 ? inBundle?.(name, text) : undefined;
  }

  /** After `Class.prototype = { … }` the prototype no longer names its constructor. */
  function ownerOf(prototype: object): Type | undefined {
    for (const [type, constructor] of constructors) if (ownValue(constructor, 'prototype') === prototype) return type;
    return undefined;
  }

  return {
    define,
    release(type) {
      if (!constructors.delete(type)) return;
      const superclass = type.superclass?.();
      type.superclass = constant(superclass);
      type.methodText = undefined;
    },
    isDefined: (constructor) => byConstructor.has(constructor),
    typeOf(value) {
      if (value === null || value === undefined) return undefined;
      if (typeof value !== 'object') return builtIn(typeof value === 'function' ? 'Function' : typeof value);
      const prototype = isProxy(value) ? null : prototypeOf(value);
      return prototype === null ? builtIn('Object') : typeOfPrototype(prototype);
    },
    everyElement(value, test) {
      if (isProxy(value) || !Array.isArray(value)) return false;
      for (let index = 0; index < value.length; index++) if (!test(ownValue(value, index))) return false;
      return true;
    },
    exportedNamesOf: (value) => (isObject(value) && exportedNames.get(value)) || [],
    noteExport: (value, name) => void exportedNames.set(value, [...(exportedNames.get(value) ?? []), name]),
  };
}

function methodTextOf(prototype: unknown, name: string): string | undefined {
  const method = isObject(prototype) ? ownValue(prototype, name) : undefined;
  return typeof method === 'function' ? writtenTextOf(method) : undefined;
}
