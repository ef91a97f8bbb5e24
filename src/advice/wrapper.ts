import type * as Vm from 'node:vm';
import { type AnyFunction, construct, getOwnPropertyDescriptor } from '../system/intrinsics.js';
import { lazy } from '../system/memo.js';
import type { Invoke, Lead } from './advisor.js';
import type { Signature } from './aspect.js';

/** What the wrappers of a method call through. Replacing these changes the advice of them all. */
export interface Link {
  invoke: Invoke;
  /** Where there is one, running it and then the original does all that `invoke` would. */
  lead: Lead | undefined;
  /** For a shortcut, which many methods share. */
  soleSignature: Signature | undefined;
}

// An import is a property that is read anew on each call.
const { apply } = Reflect;

/** Only a function written outside strict mode has its own `arguments` and `caller`, and this file is strict. */
const sloppyShape = lazy(
  () =>
    (require('node:vm') as typeof Vm).runInThisContext(
      `(original, link, apply, construct, global) => function (...args) {
        if (new.target) return construct(original, args, new.target);
        const target = this === global ? undefined : this;
        if (link.lead === undefined) return link.invoke(original, target, args);
        link.lead(target, args);
        return apply(original, target, arguments);
      }`,
      { filename: __filename },
    ) as (...parts: unknown[]) => AnyFunction,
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
        if (link.lead === undefined) return link.invoke(original, this, args);
        link.lead(this, args);
        return apply(original, this, arguments);
      },
    }.woven;
  }
  if (getOwnPropertyDescriptor(original, 'caller')) return sloppyShape()(original, link, apply, construct, globalThis);
  return function (this: unknown, ...args: unknown[]): unknown {
    if (new.target) return construct(original, args, new.target);
    if (link.lead === undefined) return link.invoke(original, this, args);
    link.lead(this, args);
    return apply(original, this, arguments);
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
