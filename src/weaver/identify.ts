// Tells what a function that the walk has come across is, from the file's text and survey.
import { languageOf } from '../source/parse.js';
import type * as ClosuresModule from '../source/survey/closures.js';
import type { Closure, Closures } from '../source/survey/closures.js';
import { isCompilerHelper, writtenNamesIn } from '../source/compiler-names.js';
import { type Definition, memberAt, type Path } from '../source/survey/survey.js';
import { type AnyFunction, ownValue } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import { isAsyncFunction, isClassLike } from './function-kind.js';
import { handlerCandidate } from './handlers.js';
import { addCandidate, candidateOf, keyOf, type Module } from './module.js';
import { writtenTextOf } from './source-text.js';
import { offsetsOf } from './text-search.js';

/** A method of this module, the name of a class of it, or neither. */
export type Identity = Candidate | string | undefined;

export interface Circumstances {
  /** It knows the classes that this walk has met. */
  isClass(name: string): boolean;
  /** Without it, only what the survey names is taken. */
  readonly mayName: boolean;
  readonly isLate: boolean;
}

/** A shorter text, such as `() => {}`, may well be another file's too. */
const TELLING_LENGTH = 40;

export function identify(module: Module, fn: AnyFunction, path: Path, circumstances: Circumstances): Identity {
  const { source, survey, candidates, isExposed } = module;
  const key = keyOf(path);
  const isHere = (one: Definition): boolean => one.name === (path.at(-1) ?? one.name) && keyOf(one.path) === key;
  const isFree = (one: Definition): boolean => !candidates.get(one)?.patch || one.obstacle === 'nested-class';
  const wrapped = isExposed ? undefined : survey.definitions.find((one) => one.wrapped && isHere(one) && isFree(one));
  const handler = wrapped && handlerCandidate(module, wrapped, fn);
  if (handler) return handler;

  const text = writtenTextOf(fn);
  // A core module has no text, so whatever it holds is taken for its own.
  if (source.text === '') return identifyUnsurveyed(module, fn, path, [], circumstances);
  const offsets = [...offsetsOf(text, source)];
  if (offsets.length === 0) return undefined;

  const isAt = (offset: number, { start, head, end }: Definition): boolean =>
    offset + text.length === end && offset >= start && offset <= head;
  const written = survey.definitions.filter((one) => offsets.some((offset) => isAt(offset, one)));
  const free = written.filter((one) => !one.wrapped && isFree(one));
  const definition =
    free.find(isHere) ?? free.find((one) => text.length >= TELLING_LENGTH || goesBy(one.name, fn, path));
  if (definition) return candidateOf(module, definition);

  const surveyed = survey.classes.find(({ start, end }) => offsets.includes(start) && end === start + text.length);
  if (surveyed) return surveyed.name;
  const open = offsets.filter((offset) => !written.some((one) => isAt(offset, one)));
  // What stands where a method is already known is some decorator's wrapper around it.
  const isTaken = survey.definitions.some((one) => isHere(one) && candidates.get(one)?.patch);
  const mayName = circumstances.mayName && !isTaken;
  return open.length > 0 ? identifyUnsurveyed(module, fn, path, open, { ...circumstances, mayName }) : undefined;
}

function goesBy(name: string, fn: AnyFunction, path: Path): boolean {
  // A function that is on its way into a property stands in a descriptor.
  return [path.at(-1), ownValue(fn, 'name')].includes(name) || path.at(-1) === 'value';
}

/** Names a function after the place where it was found. `offsets` are where the file may have it. */
function identifyUnsurveyed(
  module: Module,
  fn: AnyFunction,
  path: Path,
  offsets: readonly number[],
  { isClass, mayName, isLate }: Circumstances,
): Identity {
  const text = writtenTextOf(fn);
  const ownName = ownValue(fn, 'name');
  const name = typeof ownName === 'string' && ownName !== '' ? writtenNamesIn(module.source.text)(ownName) : undefined;
  if (isClassLike(fn)) return name ?? path.at(-1) ?? 'default';
  const key = keyOf(path);
  if (!mayName || module.candidates.has(key) || isCompilerHelper(path.at(-1))) return undefined;
  const member = memberAt(path.length > 0 ? path : [name ?? 'default'], isClass);
  const found = { ...member, async: isAsyncFunction(fn), offset: offsets[0], text: () => text };
  const closures = offsets.length > 0 ? closuresOf(module) : undefined;
  if (!closures) return addCandidate(module, key, found);

  const possible = offsets
    .map((offset) => closures.functions.findLast(({ start, end }) => start <= offset && end === offset + text.length))
    .filter((one): one is Closure => one !== undefined && mayBe(one, fn, path, text));
  const [closure] = possible;
  if (!closure) return undefined;
  const isShared = possible.some((one) => one.isShared) || (isLate && closures.copied.has(`.${member.name}`));
  const { start, end, async, isCalledInside: calledInside } = closure;
  const range = { start, head: end - text.length, end };
  const facts = {
    async,
    wrapped: false,
    recursive: false,
    copied: closures.copied.has(`.${member.name}`),
    calledInside,
  };
  const definition: Definition = { ...member, path, ...range, ...facts, obstacle: isShared ? 'shared' : undefined };
  return addCandidate(module, key, { ...found, async, offset: range.head }, definition);
}

/** Whether the function that was found may be this closure, and not just have the same text. */
function mayBe({ name, isGivenAway }: Closure, fn: AnyFunction, path: Path, text: string): boolean {
  if (isGivenAway) return false;
  if (text.length >= TELLING_LENGTH || name === '.[]') return true;
  return name === undefined
    ? /\w\s*[(.]/.test(text.replace(/^[^)]*\)/, ''))
    : goesBy(name.replace(/^\./, ''), fn, path);
}

const closuresByModule = new WeakMap<Module, Closures | undefined>();

/** Few files need this, so it is no part of the survey. Nothing if the file cannot be parsed. */
function closuresOf(module: Module): Closures | undefined {
  if (!closuresByModule.has(module)) {
    const { closuresIn } = require('../source/survey/closures.js') as typeof ClosuresModule;
    try {
      closuresByModule.set(module, closuresIn(module.source.text, languageOf(module.source.file)));
    } catch {
      closuresByModule.set(module, undefined);
    }
  }
  return closuresByModule.get(module);
}

export function nameOfKey(key: string | number | symbol): string {
  return typeof key === 'symbol' ? `[${key.description ?? ''}]` : String(key);
}
