// What an aspect module may export: advice functions, a factory, or a class.
import util = require('node:util');
import type { Advice } from '../../advice/aspect.js';
import type { Entry } from '../../config/entry.js';
import { Fault } from '../../config/fault.js';
import { isObject, isPromise, sourceTextOf } from '../../system/intrinsics.js';
import { prototypeOf } from '../../system/realms.js';
import { closest } from '../../system/suggestion.js';
import { ADVICE_KINDS, notesOn } from '../decorators.js';

type Members = Record<string, unknown>;

function hasAdvice(value: unknown): boolean {
  return isObject(value) && ADVICE_KINDS.some((kind) => (value as Members)[kind] !== undefined);
}

/** The methods of a class and its superclasses, by name. */
export function methodsOf(aspectClass: unknown): Map<string, unknown> {
  const methods = new Map<string, unknown>();
  let prototype: unknown = typeof aspectClass === 'function' ? aspectClass.prototype : undefined;
  for (; isObject(prototype) && prototype !== Object.prototype; prototype = prototypeOf(prototype)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (name !== 'constructor' && !methods.has(name)) methods.set(name, value);
    }
  }
  return methods;
}

export function memberNamesOf(instance: object): string[] {
  return [...Object.keys(instance), ...methodsOf(instance.constructor).keys()];
}

export function isDecorated(value: unknown): boolean {
  return [...methodsOf(value).values()].some((method) => notesOn(method).length > 0);
}

function isAspectClass(value: unknown): boolean {
  return typeof value === 'function' && (hasAdvice(value.prototype) || isDecorated(value));
}

/** The export that is the aspect. Here and below, the caller adds the entry's position to a `Fault`. */
export function aspectIn(exports: unknown, use: string): unknown {
  if (!isObject(exports) || typeof exports === 'function') return exports;
  if (hasAdvice(exports)) return withoutRival(exports as Members, use);
  const { default: byDefault, ...named } = exports as Members;
  if (byDefault !== undefined && byDefault !== exports) return aspectIn(byDefault, use);
  const classes = Object.keys(named).filter((name) => isAspectClass(named[name]));
  if (classes.length <= 1) return classes.length === 1 ? named[classes[0]!] : exports;
  throw new Fault(`"${use}" exports several aspects: ${classes.join(', ')}`, 'give each a module of its own');
}

/** Advice exported by name is the aspect, unless that would drop other advice in the default export. */
function withoutRival(exports: Members, use: string): Members {
  const rival = exports.default;
  const dropped = isObject(rival) && ADVICE_KINDS.find((kind) => (rival as Members)[kind] && !exports[kind]);
  if (!dropped && !isAspectClass(rival)) return exports;
  throw new Fault(`"${use}" exports advice both by name and by default`, 'keep one of the two');
}

/** Makes the entry's own instance. What the user's code throws passes through. */
export function instantiate(aspect: unknown, options: Entry['options']): unknown {
  if (typeof aspect === 'function') {
    const isClass = isAspectClass(aspect) || sourceTextOf(aspect).startsWith('class');
    return isClass ? Reflect.construct(aspect, [options]) : aspect(options);
  }
  if (!isObject(aspect)) return aspect;
  if (util.types.isModuleNamespaceObject(aspect)) return { options, ...aspect };
  // An instance of a class may have private state, which no copy would get.
  const prototype = prototypeOf(aspect);
  if (prototype !== Object.prototype && prototype !== null) return aspect;
  const copy: object = { options };
  for (const key of Reflect.ownKeys(aspect)) {
    Object.defineProperty(copy, key, { ...Object.getOwnPropertyDescriptor(aspect, key), configurable: true });
  }
  return copy;
}

/** Throws unless the instance has advice, and each of its parts is a function. */
export function checkAdvice(instance: unknown, use: string): asserts instance is Advice {
  if (isPromise(instance)) {
    instance.catch(() => {});
    throw new Fault(`the factory of "${use}" returns a promise`, 'return the advice at once, and wait in start()');
  }
  const members = (isObject(instance) ? instance : {}) as Members;
  const wrong = [...ADVICE_KINDS, 'start', 'stop'].find((name) => members[name] && typeof members[name] !== 'function');
  if (wrong) throw new Fault(`"${wrong}" of the aspect "${use}" is not a function`, 'make it one, or rename it');
  if (ADVICE_KINDS.some((kind) => members[kind])) return;
  const slip = memberNamesOf(members).find((name) => closest(name, ADVICE_KINDS));
  const hint = slip
    ? `it has "${slip}": did you mean "${closest(slip, ADVICE_KINDS)}"?`
    : `export one of ${ADVICE_KINDS.join(', ')}`;
  throw new Fault(`the aspect "${use}" has no advice`, hint);
}
