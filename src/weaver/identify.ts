// Tells what a function that the walk has come across is, from the file's text and survey.
import { isCompilerHelper, writtenName } from '../source/survey/nodes.js';
import { type Definition, memberAt, type Path } from '../source/survey/survey.js';
import { type AnyFunction, getPrototypeOf, isObject, ownKeys, ownValue } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import { addCandidate, candidateOf, keyOf, type Module } from './module.js';
import { writtenTextOf } from './source-text.js';
import { isArgument, offsetsOf } from './text-search.js';

/** A method of this module, the name of a class of it, or neither. */
export type Identity = Candidate | string | undefined;

const ASYNC_PROTOTYPE: unknown = getPrototypeOf(async () => {});

/** A handler with more properties than this is an object that happens to be callable, such as a router. */
const MAX_HANDLER_PROPERTIES = 12;

/** `isClass` knows the classes that this walk has met. Without `mayName`, only what the survey names is taken. */
export function identify(
  module: Module,
  fn: AnyFunction,
  path: Path,
  { isClass, mayName }: { isClass: (name: string) => boolean; mayName: boolean },
): Identity {
  const { source, survey, candidates, isExposed } = module;
  const text = writtenTextOf(fn);
  const key = keyOf(path);
  const here = survey.definitions.filter((one) => one.name === (path.at(-1) ?? one.name) && keyOf(one.path) === key);
  const isFree = (one: Definition): boolean => !candidates.get(one)?.patch || one.obstacle === 'nested-class';
  const wrapped = isExposed ? undefined : here.find((one) => one.wrapped && isFree(one));
  if (wrapped && isHandler(fn)) return candidateOf(module, wrapped);

  const offsets: (number | undefined)[] = source.text === '' ? [undefined] : [...offsetsOf(text, source)];
  const isAt = (offset: number | undefined, { start, head, end }: Definition): boolean =>
    offset !== undefined && offset + text.length === end && offset >= start && offset <= head;
  const definitions = [...here, ...survey.definitions].filter((one) => offsets.some((offset) => isAt(offset, one)));
  const definition = definitions.find((one) => !one.wrapped && isFree(one));
  if (definition) return candidateOf(module, definition);

  const surveyed = survey.classes.find(({ start, end }) => offsets.includes(start) && end === start + text.length);
  if (surveyed) return surveyed.name;
  const open = offsets.filter((offset) => !definitions.some((one) => isAt(offset, one)));
  if (open.length === 0) return undefined;
  const ownName = ownValue(fn, 'name');
  const name = typeof ownName === 'string' && ownName !== '' ? writtenName(ownName) : undefined;
  if (isClassLike(fn, text)) return name ?? path.at(-1) ?? 'default';

  const offset = open.find((one) => one === undefined || !isArgument(text, one, source.text));
  // What stands where a method is already known is some decorator's wrapper around it.
  const isTaken = candidates.has(key) || here.some((one) => candidates.get(one)?.patch);
  if (!mayName || isTaken || !open.includes(offset) || isCompilerHelper(path.at(-1))) return undefined;
  const member = memberAt(path.length > 0 ? path : [name ?? 'default'], isClass);
  return addCandidate(module, key, { ...member, async: isAsyncFunction(fn), offset, text: () => text });
}

export function isAsyncFunction(fn: AnyFunction): boolean {
  return getPrototypeOf(fn) === ASYNC_PROTOTYPE;
}

function isClassLike(fn: AnyFunction, text: string): boolean {
  const prototype = ownValue(fn, 'prototype');
  if (!isObject(prototype) || getPrototypeOf(fn) === getPrototypeOf(function* () {})) return false;
  if (text.startsWith('class') || ownKeys(prototype).some((key) => key !== 'constructor')) return true;
  return /^function\s+\p{Lu}[^]*\bthis\b/u.test(text) || /^function [A-Z]\w*\(\) \{ \[native/.test(text);
}

/** Whether what a call returned is a plain function, whose identity nothing is likely to depend on. */
export function isHandler(fn: AnyFunction): boolean {
  const parent = getPrototypeOf(fn);
  const isOrdinary =
    parent === Function.prototype ||
    (typeof parent === 'object' &&
      parent !== null &&
      getPrototypeOf(parent) === Function.prototype &&
      Object.hasOwn(parent, Symbol.toStringTag));
  return isOrdinary && ownKeys(fn).length <= MAX_HANDLER_PROPERTIES && !isClassLike(fn, writtenTextOf(fn));
}
