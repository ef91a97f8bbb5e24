// What can be told of a function without calling it.
import type * as Visitor from '../source/functions/visitor.js';
import { parseSource } from '../source/parse.js';
import { type AnyFunction, getPrototypeOf, isObject, isProxy, ownKeys, ownValue } from '../system/intrinsics.js';
import { prototypeOf } from '../system/realms.js';
import { writtenTextOf } from './source-text.js';

const ASYNC_PROTOTYPE: unknown = getPrototypeOf(async () => {});
const GENERATOR_PROTOTYPES: unknown[] = [function* () {}, async function* () {}].map(getPrototypeOf);

/** A function with more properties than this is an object that happens to be callable, such as a router or a spy. */
const MAX_PLAIN_PROPERTIES = 12;

export function isAsyncFunction(fn: AnyFunction): boolean {
  return prototypeOf(fn) === ASYNC_PROTOTYPE;
}

export function isArrowFunction(fn: AnyFunction): boolean {
  return /^(async\s*)?(\(|[^\s({]+\s*=>)/.test(writtenTextOf(fn));
}

export function isClassLike(fn: AnyFunction): boolean {
  const prototype = ownValue(fn, 'prototype');
  if (!isObject(prototype) || isProxy(prototype) || GENERATOR_PROTOTYPES.includes(prototypeOf(fn))) return false;
  const text = writtenTextOf(fn);
  if (text.startsWith('class') || ownKeys(prototype).some((key) => key !== 'constructor')) return true;
  return /^function\s+\p{Lu}[^]*\bthis\b/u.test(text) || /^function [A-Z]\w*\(\) \{ \[native/.test(text);
}

/** Whether it is a function and no more, so that nothing is likely to depend on its identity. */
export function isPlainFunction(fn: AnyFunction): boolean {
  if (isProxy(fn)) return false;
  const parent = prototypeOf(fn);
  const isSmall = ownKeys(fn).length <= MAX_PLAIN_PROPERTIES;
  // `util.deprecate` makes its wrapper inherit from the function.
  if (parent !== Function.prototype && typeof parent === 'function')
    return isPlainFunction(parent as AnyFunction) && isSmall;
  const isOrdinary =
    parent === Function.prototype || parent === ASYNC_PROTOTYPE || GENERATOR_PROTOTYPES.includes(parent);
  return isOrdinary && isSmall;
}

/** Whether it hands itself on, as a one-time listener does, or uses properties of itself that it does not have yet. */
export function knowsItself(fn: AnyFunction): boolean {
  const text = writtenTextOf(fn);
  const name = /^(?:async\s+)?function\b[\s*]*([\w$]+)/.exec(text)?.[1] ?? ownValue(fn, 'name');
  if (typeof name !== 'string' || !/^[\w$]+$/.test(name)) return false;
  const mention = new RegExp(`(?<![\\w$.])${name.replaceAll('$', '\\$')}(?![\\w$(])(?:\\.([\\w$]+))?`, 'g');
  const properties = [...text.slice(text.indexOf('(') + 1).matchAll(mention)].map(([, property]) => property);
  if (properties.some((property) => property !== undefined && !(property in fn))) return true;
  return properties.includes(undefined) && handsOn(text, name);
}

function handsOn(text: string, name: string): boolean {
  const { visitProgram } = require('../source/functions/visitor.js') as typeof Visitor;
  try {
    return visitProgram(parseSource(`(${text})`, 'js').program).variableIs(
      name,
      'passed',
      'stored',
      'keyed',
      'compared',
    );
  } catch {
    // A method, which has no such name.
    return false;
  }
}
