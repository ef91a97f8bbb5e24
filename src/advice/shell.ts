// A shell is the function that the app gets in place of one with advice.
import vm = require('node:vm');
import { type AnyFunction, construct, getPrototypeOf, list } from '../system/intrinsics.js';
import { prototypeOf } from '../system/realms.js';
import type { Chain } from './chain.js';

/** What a shell calls through. Changing `to`, or its chain, changes the advice of every shell that has the link. */
export interface Link<To = { readonly chain: Chain }> {
  to: To;
}

/** A `method` cannot be used with `new`. Only a `sloppy` function has its own `arguments` and `caller`. */
type Shape = 'method' | 'field' | 'strict' | 'sloppy';

type Maker = (original: AnyFunction, link: Link, name: PropertyKey, instance: unknown) => AnyFunction;

const GENERATOR_PROTOTYPES: unknown[] = [function* () {}, async function* () {}].map(getPrototypeOf);
const { hasOwn } = Object;
const makers: Record<Shape, Maker[]> = { method: [], field: [], strict: [], sloppy: [] };

/**
 * A function gets its `length` and its mode only from its text, and setting either afterwards is slow or impossible.
 * So there is a text for each shape and length. A literal list of the arguments is the quickest, where they fit it.
 */
function compileMaker(shape: Shape, length: number): Maker {
  const declared = Array.from({ length }, (_, index) => `p${index}`);
  const parameters = [...declared, '...rest'].join();
  const target = { method: 'this', field: 'instance', strict: 'this', sloppy: 'this === global ? undefined : this' }[
    shape
  ];
  const isMethod = shape === 'method' || shape === 'field';
  const text = `${shape === 'sloppy' ? '' : "'use strict';"}
    (apply, construct, list, global) => (original, link, name, instance) => ({
      [name]${isMethod ? '' : ': function '}(${parameters}) {
        ${isMethod ? '' : 'if (new.target) return construct(original, arguments, new.target);'}
        const target = ${target};
        const { chain } = link.to;
        if (chain.invoke === apply) return apply(original, target, arguments);
        const args = arguments.length === ${length} ? [${declared.join()}] : apply(list, undefined, arguments);
        const step = chain.around;
        if (step === undefined) {
          if (chain.before === undefined) return chain.invoke(original, target, args);
          chain.before(target, args);
          return apply(original, target, arguments);
        }
        const bound = step.admit(target, args);
        if (bound === undefined) return step.skip(original, target, args);
        const joinPoint = step.open(original, target, args, bound);
        try {
          if (step.isDirect) return step.advice(joinPoint);
          try {
            return step.close(step.advice(joinPoint), joinPoint);
          } catch (error) {
            return step.fail(error);
          }
        } finally {
          step.guard.isRaised = false;
        }
      },
    })[name]`;
  const outer = vm.runInThisContext(text, { filename: __filename }) as (...parts: unknown[]) => Maker;
  return outer(Reflect.apply, construct, list, globalThis);
}

const MAX_LENGTH = 255;

/**
 * A function of this name and length that runs `callee` through the link. It can be used with `new` only if `model`
 * can. An arrow function in a field is given its `instance`, since its caller need not pass one.
 */
export function createShell(
  model: AnyFunction,
  callee: AnyFunction,
  link: Link,
  instance: unknown,
  name: unknown,
  length: unknown,
): AnyFunction {
  const isFunction = hasOwn(model, 'prototype') && !GENERATOR_PROTOTYPES.includes(prototypeOf(model));
  const shape = isFunction
    ? hasOwn(model, 'caller')
      ? 'sloppy'
      : 'strict'
    : instance === undefined
      ? 'method'
      : 'field';
  const count = typeof length === 'number' && length >= 0 && length <= MAX_LENGTH ? length | 0 : 0;
  return (makers[shape][count] ??= compileMaker(shape, count))(
    callee,
    link,
    typeof name === 'string' ? name : '',
    instance,
  );
}
