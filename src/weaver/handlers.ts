// A handler is what a call returns when it is given an inline function, as in `asyncHandler(async () => …)`.
import { UNADVISED } from '../advice/chain.js';
import { createWrapper, type Link } from '../advice/wrapper.js';
import { matchMethod } from '../pointcut/matcher.js';
import type * as ClosuresModule from '../source/survey/closures.js';
import type { Definition } from '../source/survey/survey.js';
import { type AnyFunction, ownValue } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import { disguise } from './disguise.js';
import { isAsyncFunction, isClassLike, isPlainFunction } from './function-kind.js';
import { addCandidate, keyOf, type Module } from './module.js';
import { writtenTextOf } from './source-text.js';
import { offsetsOf } from './text-search.js';

/** An inline function that went to its call in a wrapper. That only passes calls through until it has a candidate. */
interface Inline {
  readonly original: AnyFunction;
  readonly wrapper: AnyFunction;
  candidate?: Candidate;
}

const inlines = new WeakMap<Definition, Inline>();
/** What an inner call made of an inline function, and an outer one was then given. */
const givenFunctions = new WeakSet<object>();

/** The call may keep the function and also return it, so it is wrapped before that is known. */
export function passInline({ loom, source }: Module, definition: Definition, original: AnyFunction): AnyFunction {
  const method = loom.program.methodIn(source, { ...definition, offset: definition.head });
  const pointcuts = loom
    .rulesFor(source)
    .flatMap(({ pointcut, flows }) => [pointcut, ...flows.map(({ inner }) => inner)]);
  if (pointcuts.every((pointcut) => matchMethod(pointcut, method, loom.environment) === false)) return original;
  const link: Link = {
    get invoke() {
      return inline.candidate?.invoke ?? UNADVISED;
    },
    lead: undefined,
    get soleSignature() {
      return inline.candidate?.soleSignature;
    },
  };
  const wrapper = createWrapper(original, link);
  const inline: Inline = { original, wrapper };
  disguise(wrapper, original);
  inlines.set(definition, inline);
  return wrapper;
}

export function noteArgument(given: unknown): unknown {
  if (typeof given === 'function') givenFunctions.add(given);
  return given;
}

/** Advises the inline function, where the call has returned what it was given, or a function that cannot be wrapped. */
export function advisesInline(module: Module, surveyed: Definition, result: AnyFunction, name?: string): boolean {
  const inline = inlines.get(surveyed);
  if (!inline || isClassLike(result)) return false;
  const { original, wrapper } = inline;
  const isReturned = result === wrapper || givenFunctions.has(result);
  if (!isReturned && !surveyed.obstacle && isPlainFunction(result) && !knowsItself(result)) return false;
  const candidate = candidateAs(module, surveyed, name, () => ({ obstacle: undefined }));
  inline.candidate = candidate;
  candidate.patch = { original, link: candidate, slots: [], wrapper, isOn: true };
  module.loom.patches.set(wrapper, candidate.patch);
  return true;
}

/** The candidate for a function that the call has returned; nothing if that is no method, or has been reported. */
export function handlerCandidate(
  module: Module,
  surveyed: Definition,
  result: AnyFunction,
  { name, isRepeated = false }: { name?: string; isRepeated?: boolean } = {},
): Candidate | undefined {
  if (isClassLike(result)) return undefined;
  const isPlain = isPlainFunction(result);
  const candidate = candidateAs(module, surveyed, name, () => {
    if (!isPlain) return {};
    const text = writtenTextOf(result);
    const isInline = [...offsetsOf(text, module.source)].includes(surveyed.end - text.length);
    // For a field or in a loop no wrapper goes in, and the call may have kept the function that it returns.
    const isShared = knowsItself(result) || givenFunctions.has(result) || (isInline && isRepeated);
    return {
      async: isInline ? surveyed.async : isAsyncFunction(result),
      copied: surveyed.copied || isInline,
      obstacle: surveyed.obstacle ?? (isShared ? 'shared' : undefined),
    };
  });
  if (isPlain) return candidate;
  if (candidate.isSelected) module.loom.obstacles.add(module.source, candidate, 'callable-object');
  return undefined;
}

/** `name` is given where it is computed, and `shown` tells what only the first result shows. */
function candidateAs(
  module: Module,
  surveyed: Definition,
  name: string | undefined,
  shown: () => Partial<Definition>,
): Candidate {
  const path = name === undefined ? surveyed.path : [...surveyed.path.slice(0, -1), name];
  const key = name === undefined ? surveyed : keyOf(path);
  const known = module.candidates.get(key);
  if (known) return known;
  const definition = { ...surveyed, path, name: name ?? surveyed.name, ...shown() };
  return addCandidate(module, key, { ...definition, offset: definition.head }, definition);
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
