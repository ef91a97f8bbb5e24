// A handler is what a call returns when it is given an inline function, as in `asyncHandler(async () => …)`.
import type * as ClosuresModule from '../source/survey/closures.js';
import type { Definition } from '../source/survey/survey.js';
import { type AnyFunction, isProxy, ownValue } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import { isAsyncFunction, isClassLike, isPlainFunction } from './function-kind.js';
import { addCandidate, keyOf, type Module } from './module.js';
import { writtenTextOf } from './source-text.js';

/**
 * The candidate for a function that the definition's call has returned; nothing if that is no method or has been
 * reported. `name` is given where it is computed.
 */
export function handlerCandidate(
  module: Module,
  surveyed: Definition,
  fn: AnyFunction,
  name?: string,
): Candidate | undefined {
  if (!isProxy(fn) && isClassLike(fn)) return undefined;
  const path = name === undefined ? surveyed.path : [...surveyed.path.slice(0, -1), name];
  const key = name === undefined ? surveyed : keyOf(path);
  const isPlain = isPlainFunction(fn);
  let candidate = module.candidates.get(key);
  if (!candidate) {
    // These depend on the wrapper, which only shows now.
    const async = isPlain && isAsyncFunction(fn);
    const obstacle = surveyed.obstacle ?? (isPlain && knowsItself(fn) ? 'shared' : undefined);
    const definition = { ...surveyed, path, name: name ?? surveyed.name, async, obstacle };
    candidate = addCandidate(module, key, { ...definition, offset: definition.head }, definition);
  }
  if (isPlain) return candidate;
  if (candidate.isSelected) module.loom.obstacles.add(module.source, candidate, 'callable-object');
  return undefined;
}

/** Whether it hands itself on, as a one-time listener does, or uses properties of itself that it does not have yet. */
function knowsItself(fn: AnyFunction): boolean {
  const text = writtenTextOf(fn);
  const name = /^(?:async\s+)?function\b[\s*]*([\w$]+)/.exec(text)?.[1] ?? ownValue(fn, 'name');
  if (typeof name !== 'string' || !/^[\w$]+$/.test(name)) return false;
  const mention = new RegExp(`(?<![\\w$.])${name.replaceAll('$', '\\$')}(?![\\w$(])(?:\\.([\\w$]+))?`, 'g');
  const properties = [...text.slice(text.indexOf('(') + 1).matchAll(mention)].map(([, property]) => property);
  if (properties.some((property) => property !== undefined && !(property in fn))) return true;
  if (!properties.includes(undefined)) return false;
  return (require('../source/survey/closures.js') as typeof ClosuresModule).handsOnItself(text, name);
}
