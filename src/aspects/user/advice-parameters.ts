// In an `@Aspect` class, bound names also arrive as the advice's parameters, as in Spring.
import type { JoinPoint } from '../../advice/aspect.js';
import { splitNames, type Written } from '../../config/pointcuts.js';
import { clausesOf } from '../../pointcut/clauses.js';
import { parsePointcut } from '../../pointcut/parse.js';
import { ELLIPSIS, type Pointcut } from '../../pointcut/syntax.js';
import { type AnyFunction, apply } from '../../system/intrinsics.js';
import type { Note } from '../decorators.js';

const BUILT_IN_TYPE = /^(string|number|boolean|bigint|symbol|object|int|long|double|float)$/;
const OUTCOME = Symbol('outcome');

/** The parameter that `returning` or `throwing` names, as in Spring. Otherwise those are type patterns. */
export function outcomeNameOf({ kind, returning, throwing }: Note, parameters: readonly string[]): string | undefined {
  const name = kind === 'afterReturning' ? returning : kind === 'afterThrowing' ? throwing : undefined;
  return name !== undefined && parameters.indexOf(name) > 0 ? name : undefined;
}

/** Without `argNames`, the parameters that the pointcut names. Spring's `argNames` may list the others too. */
export function argNamesOf(note: Note, parameters: readonly string[], { text }: Written): string[] {
  const outcome = outcomeNameOf(note, parameters);
  const written = valueNamesIn(text);
  if (note.argNames === undefined) {
    return parameters
      .slice(1)
      .filter((name) => written.includes(name) && name !== outcome && !BUILT_IN_TYPE.test(name));
  }
  return splitNames(note.argNames).filter(
    (name) => written.includes(name) || (name !== parameters[0] && name !== outcome),
  );
}

function valueNamesIn(text: string): string[] {
  let pointcut: Pointcut;
  try {
    pointcut = parsePointcut(text.normalize());
  } catch {
    // The caller reports it, with its position.
    return [];
  }
  return clausesOf(pointcut)
    .flatMap((clause) => {
      if (clause.kind === 'reference') return clause.arguments;
      return clause.kind === 'args' ? clause.values : 'value' in clause ? [clause.value] : [];
    })
    .flatMap((value) => (value === ELLIPSIS ? [] : value.name));
}

/**
 * A parameter gets the bound value of its own name. Of the others, the first gets the result or the error, and the
 * rest get the remaining values in order, which serves a minified class too.
 */
export function withBoundParameters(
  method: AnyFunction,
  note: Note,
  parameters: readonly string[],
  argNames: readonly string[],
  boundByEntry: readonly string[],
): AnyFunction {
  const bound = [...argNames, ...boundByEntry];
  if (bound.length === 0) return method;
  const own = parameters.slice(1);
  const outcome = outcomeNameOf(note, parameters);
  const hasOutcome = note.kind === 'afterReturning' || note.kind === 'afterThrowing';
  // `(joinPoint, order)` gets the result, as it always has, even where `argNames` has a name `order` too.
  const isOutcomeOnly = hasOutcome && own.length === 1 && (note.argNames !== undefined || !argNames.includes(own[0]!));
  if (isOutcomeOnly) return method;
  const unplaced: (string | symbol)[] = bound.filter((name) => !own.includes(name));
  if (hasOutcome && outcome === undefined) unplaced.unshift(OUTCOME);
  const placed = own.map((name) => (name === outcome ? OUTCOME : bound.includes(name) ? name : unplaced.shift()));
  const sources = [...placed, ...unplaced];
  return function (joinPoint, value) {
    const values = sources.map((source) =>
      source === OUTCOME ? value : source && (joinPoint as JoinPoint).bound[source as string],
    );
    return apply(method, this, [joinPoint, ...values]);
  };
}
