import type { Call, CallTest } from '../pointcut/match.js';
import type { Guard } from '../system/guard.js';
import type { AnyFunction } from '../system/intrinsics.js';
import type { Advice, JoinPoint, Signature } from './aspect.js';
import type { Watch } from './observation.js';
import type { Observer } from './observer.js';
import type { Pending } from './results.js';

export type Bound = JoinPoint['bound'];

/** Runs a call from some point of its advice chain inwards. `Reflect.apply` is the innermost. */
export type Invoke = (fn: AnyFunction, target: unknown, args: unknown[], bound?: Bound) => unknown;

/** What an entry's `completion` adds to a chain. `completion/completion.ts` makes one. */
export interface Completion {
  /** Whether a promise from `before` is awaited, though the method is not `async`. */
  readonly awaitsBefore: boolean;
  /** Where the methods are known to give promises: makes one of what advice returns or throws. */
  readonly promising: ((invoke: Invoke) => Invoke) | undefined;
  /** Runs a call, and `finish` once at its true end. */
  advise(
    finish: (hasThrown: boolean, value: unknown, canWait: boolean) => Pending,
    isAsync: boolean,
    next: Invoke,
    ...call: Parameters<Invoke>
  ): unknown;
  /** In place of `withObserver`. */
  observe(next: Invoke, watch: Watch, test: CallTest | undefined): Invoke;
}

/** An observer that may need more of a call than an `Execution` holds. */
export interface CallObserver extends Observer {
  /** In a shell, it is told of the target and the bound values just before `begin`. */
  readonly noteCall?: ((call: Call) => void) | undefined;
}

/** Advice as it is applied by one pointcut. Each function is bound to the aspect's instance. */
export interface Advisor extends Omit<Advice, 'start' | 'stop'> {
  /** What the entry's `use` says, for messages. */
  readonly name: string;
  readonly guard: Guard;
  /** What a built-in has in place of advice. */
  readonly observer?: CallObserver | undefined;
  /** For an observer: more names to mask in a message about a call. */
  readonly redact?: readonly string[] | undefined;
  readonly completion?: Completion | undefined;
  readonly returning?: (result: unknown) => boolean;
  readonly throwing?: (error: unknown) => boolean;
}

/** One advisor on one function. */
export interface Placement {
  readonly advisor: Advisor;
  readonly signature: Signature;
  readonly kind: JoinPoint['kind'];
  /** What each call must pass, where the pointcut depends on values. */
  readonly test: CallTest | undefined;
}

export const NOTHING_BOUND: Bound = Object.freeze({});

/** What a test has bound, or nothing if the call fails it. */
export function boundBy(test: CallTest, target: unknown, args: readonly unknown[]): Bound | undefined {
  const call = { target, args, bound: {} };
  return test(call) ? call.bound : undefined;
}
