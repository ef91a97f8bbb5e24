import type * as Vm from 'node:vm';
import { type AnyFunction, construct, getOwnPropertyDescriptor } from '../system/intrinsics.js';
import { lazy } from '../system/memo.js';
import type { Invoke } from './advisor.js';

/** What the wrappers of a method call through. Replacing `invoke` changes the advice of them all. */
export interface Link {
  invoke: Invoke;
}

type Shape = (original: AnyFunction, link: Link, construct: typeof Reflect.construct) => AnyFunction;

/** Only a function written outside strict mode has its own `arguments` and `caller`, and this file is strict. */
const sloppyShape = lazy(
  () =>
    (require('node:vm') as typeof Vm).runInThisContext(
      `(original, link, construct) => function (...args) {
        if (new.target) return construct(original, args, new.target);
        return link.invoke(original, this === globalThis ? undefined : this, args);
      }`,
      { filename: __filename },
    ) as Shape,
);

/**
 * A function that runs `original` through the link, and can be used with `new` only if that can.
 * An arrow function in a field is given its `instance`, since its caller need not pass one.
 */
export function createWrapper(original: AnyFunction, link: Link, instance?: unknown): AnyFunction {
  if (!isConstructible(original)) {
    if (instance !== undefined) return (...args) => link.invoke(original, instance, args);
    return {
      woven(this: unknown, ...args: unknown[]): unknown {
        return link.invoke(original, this, args);
      },
    }.woven;
  }
  if (getOwnPropertyDescriptor(original, 'caller')) return sloppyShape()(original, link, construct);
  return function (this: unknown, ...args: unknown[]): unknown {
    return new.target ? construct(original, args, new.target) : link.invoke(original, this, args);
  };
}

function isConstructible(fn: AnyFunction): boolean {
  if (!Object.hasOwn(fn, 'prototype')) return false;
  try {
    construct(Object, [], fn);
    return true;
  } catch {
    return false;
  }
}
