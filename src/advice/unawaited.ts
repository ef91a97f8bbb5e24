// A method that is not `async` must return at once, so nothing can wait for its advice.
import { type AnyFunction, isPromise, whenSettled } from '../system/intrinsics.js';
import { sayOnce } from '../system/messages.js';
import { appRealm, resolvedPromise } from '../system/realms.js';
import type { Advisor, Invoke } from './advisor.js';
import type { Signature } from './aspect.js';
import { hasMethod } from './later-results.js';

export interface StrictAdvisor extends Advisor {
  /** Whether its entry is `required`, so that a call fails rather than goes on without waiting. */
  readonly isRequired?: boolean;
}

const KINDS = ['before', 'afterReturning', 'afterThrowing', 'after'] as const;

const USE_COMPLETION =
  'give the entry "completion": ["promise"] if the callers await the method, or else make the advice synchronous';

const warned = new WeakSet<object>();

/** Call when an advice has returned a promise that cannot be awaited. It throws if the entry is required. */
export function warnUnawaited(
  kind: string,
  advisor: StrictAdvisor,
  signature: Signature,
  promise?: Promise<unknown>,
): void {
  if (warned.has(advisor) && !advisor.isRequired) return;
  const cause = `${kind} of ${advisor.name} returned a promise, which is not awaited because ${signature.fullName} is not async`;
  const advice = advisor.completion?.awaitsBefore ? 'make the advice synchronous, or the method async' : USE_COMPLETION;
  const outcome = advisor.isRequired
    ? ['the entry is required, so such calls fail']
    : kind === 'before'
      ? ['the method runs whatever the advice decides']
      : [];
  if (!warned.has(advisor)) sayOnce(cause, ...outcome, advice);
  warned.add(advisor);
  if (!advisor.isRequired) return;
  // The call fails anyway, and a rejection that nobody handles would end the process.
  if (promise) void whenSettled(promise, ignore, ignore);
  throw new (appRealm().Error)(`heddle: ${cause}; ${advice}`);
}

function ignore(): void {}

/** For a required entry: a thenable from its advice, such as Bluebird's or a query builder, counts as a promise. */
export function adoptingThenables(advice: AnyFunction): AnyFunction {
  if (isAsync(advice)) return advice;
  return (...args) => {
    const result = advice(...args);
    return !isPromise(result) && hasMethod(result, 'then') ? resolvedPromise(result) : result;
  };
}

/** Call when a `before` that could be awaited has returned something other than a native promise. */
export function warnOfThenable(result: unknown, advisor: Advisor): void {
  if (typeof result !== 'object' || warned.has(advisor.before!) || !hasMethod(result, 'then')) return;
  warned.add(advisor.before!);
  sayOnce(
    `before of ${advisor.name} returned a thenable, which is not awaited because it is not a native promise`,
    'the method runs whatever the advice decides',
    'make the advice async, or the entry required',
  );
}

/** It also holds for a bound function, and in another realm. */
function isAsync(advice: object | undefined): boolean {
  return advice !== undefined && Reflect.get(advice, Symbol.toStringTag) === 'AsyncFunction';
}

/** Where it shows before any call that an advice cannot be awaited: the cause, and what to do. */
export function unawaitableAdvice(
  advisor: Advisor,
  signature: Signature,
  isConstructor: boolean,
): [string, string] | undefined {
  if (signature.isAsync || (advisor.completion?.awaitsBefore && !isConstructor)) return undefined;
  const kind = KINDS.find((one) => isAsync(advisor[one]));
  const cause = `${kind} of ${advisor.name} is async, and cannot be awaited because ${signature.fullName} is not async`;
  return kind && [cause, isConstructor ? 'make the advice synchronous' : USE_COMPLETION];
}

/** Whether its `around` gives a promise to callers who may not expect one. */
export function addsPromise({ around, completion }: Advisor, signature: Signature): boolean {
  return !signature.isAsync && !completion?.awaitsBefore && isAsync(around);
}

/** For what such an `around` proceeds to. A promise is truthy, so `if (isAdmin(user))` would always pass. */
export function warningOfLostAnswers(next: Invoke, advisor: Advisor, signature: Signature): Invoke {
  return (fn, target, args, bound) => {
    const result = next(fn, target, args, bound);
    const isAnswer = result === true || (!result && result !== undefined);
    if (!isAnswer || warned.has(advisor.around!)) return result;
    warned.add(advisor.around!);
    sayOnce(
      `around of ${advisor.name} is async, so it turns the ${result === '' ? '""' : String(result)} of ${signature.fullName} into a promise, which is always truthy`,
      'make the advice synchronous, or give the entry "completion": ["promise"] if the callers await the method',
    );
    return result;
  };
}
