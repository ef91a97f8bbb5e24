// What an object's prototype says about it, and how a class is found again by its name.
import { getPrototypeOf, isObject, isProxy, ownValue, sourceTextOf } from '../../../system/intrinsics.js';
import { runnerExportsNamed } from '../../../system/runner-exports.js';
import { functionName } from '../../../values/reflection.js';

const NATIVE = /\{\s*\[native code\]\s*\}$/;
/** A `#private` field as it is written or compiled, or a `WeakMap` that is keyed by the instance. */
const PRIVATE_STATE = /\.#|_(?:classPrivateField|private(?:Get|Add))|\.(?:get|set)\(\s*this\s*[,)]/;
const NODE_CLASSES: readonly unknown[] = [Buffer, URL, URLSearchParams, DOMException];

export interface ClassFacts {
  readonly name: string;
  /** Whether it is a class of the engine or of Node itself. */
  readonly isBuiltIn: boolean;
  /** Whether its code keeps state where no property shows it. */
  readonly hasPrivateState: boolean;
  /** Whether it is or extends a built-in besides `Object`, such as `Promise`, `WeakMap` or an iterator. */
  readonly isExotic: boolean;
}

const known = new WeakMap<object, ClassFacts>();

export function factsOf(prototype: object): ClassFacts {
  let facts = known.get(prototype);
  if (!facts) known.set(prototype, (facts = readFacts(prototype)));
  return facts;
}

function readFacts(prototype: object): ClassFacts {
  if (isProxy(prototype)) return { name: '', isBuiltIn: false, hasPrivateState: true, isExotic: true };
  const named = ownValue(prototype, 'constructor');
  const constructor = typeof named === 'function' && ownValue(named, 'prototype') === prototype ? named : undefined;
  const name = functionName(constructor);
  const text = constructor ? sourceTextOf(constructor) : '';
  if (NATIVE.test(text) || NODE_CLASSES.includes(constructor))
    return { name, isBuiltIn: true, hasPrivateState: false, isExotic: name !== 'Object' };
  const parent = getPrototypeOf(prototype);
  const inherited = parent && factsOf(parent);
  return {
    name,
    isBuiltIn: false,
    hasPrivateState: PRIVATE_STATE.test(text) || inherited?.hasPrivateState === true,
    isExotic: (!constructor && Object.hasOwn(prototype, Symbol.toStringTag)) || inherited?.isExotic === true,
  };
}

const found = new Map<string, object>();

/** The prototype of the one class of this name that the loaded CommonJS modules, or a test runner's modules, export. */
export function findPrototype(name: string): object | undefined {
  const [inTest, ...others] = new Set(runnerExportsNamed(name).filter((one) => functionName(one) === name));
  if (inTest) return others.length === 0 ? (ownValue(inTest, 'prototype') as object | undefined) : undefined;
  if (found.has(name)) return found.get(name);
  const candidates = new Set<unknown>();
  for (const module of Object.values(require.cache)) {
    const exports: unknown = module && ownValue(module, 'exports');
    if (!isObject(exports) || isProxy(exports)) continue;
    for (const one of [exports, ownValue(exports, name), ownValue(exports, 'default')]) {
      if (functionName(one) === name) candidates.add(ownValue(one as object, 'prototype'));
    }
  }
  const [only] = candidates;
  if (candidates.size === 1 && isObject(only)) found.set(name, only);
  return found.get(name);
}
