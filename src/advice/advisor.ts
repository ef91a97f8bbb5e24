import type { AnyFunction } from '../system/intrinsics.js';
import type { Advice, JoinPoint, Signature } from './aspect.js';
import type { Guard } from './guard.js';

export type Bound = JoinPoint['bound'];

/**
 * Runs a call from some point of its advice chain inwards. `Reflect.apply` is the innermost.
 * `outer` is what the layer just outside made: a gate's tested call, or a join point.
 */
export type Invoke = (fn: AnyFunction, target: unknown, args: unknown[], outer?: { readonly bound: Bound }) => unknown;

/** Advice as it is applied by one pointcut. Each function is bound to the aspect's instance. */
export interface Advisor extends Omit<Advice, 'start' | 'stop'> {
  /** What the entry's `use` says, for messages. */
  readonly name: string;
  readonly guard: Guard;
  readonly returning?: (result: unknown) => boolean;
  readonly throwing?: (error: unknown) => boolean;
}

/** One advisor on one method. */
export interface Placement {
  readonly advisor: Advisor;
  readonly signature: Signature;
  /** Without a gate of its own, whatever comes along as `outer` belongs to an outer entry. */
  readonly isGated: boolean;
}

/** Runs a `before` and no more. The array becomes the advice's. */
export type Lead = (target: unknown, args: unknown[]) => void;

export const KIND = 'method-execution';

export const NOTHING_BOUND: Bound = Object.freeze({});
