import type { AnyFunction } from '../system/intrinsics.js';
import { type Bound, type Invoke, NOTHING_BOUND, type Placement } from './advisor.js';
import type { ProceedingJoinPoint, Signature } from './aspect.js';
import type { Guard } from './guard.js';

// An import is a property that is read anew on each call.
const { apply } = Reflect;
const { isArray } = Array;

/** What all calls of one placement share. */
interface Step {
  readonly next: Invoke;
  readonly guard: Guard;
}

export class AroundJoinPoint implements ProceedingJoinPoint {
  declare readonly kind: 'method-execution';
  declare readonly signature: Signature;
  declare readonly target: unknown;
  declare readonly args: unknown[];
  declare readonly bound: Bound;
  readonly #step: Step;
  readonly #fn: AnyFunction;

  constructor(step: Step, signature: Signature, fn: AnyFunction, target: unknown, args: unknown[], bound: Bound) {
    this.#step = step;
    this.#fn = fn;
    this.kind = 'method-execution';
    this.signature = signature;
    this.target = target;
    this.args = args;
    this.bound = bound;
  }

  /** Bound, so that it can be passed on or destructured. The engine optimises that away, but not a closure. */
  get proceed(): ProceedingJoinPoint['proceed'] {
    return AroundJoinPoint.#proceed.bind(this);
  }

  static #proceed(this: AroundJoinPoint, changed?: readonly unknown[]): unknown {
    if (changed !== undefined && !isArray(changed)) throw new TypeError('proceed() takes the arguments as one array');
    const args = (changed as unknown[] | undefined) ?? this.args;
    const { next, guard } = this.#step;
    const wasRaised = guard.isRaised;
    guard.isRaised = false;
    try {
      if (next !== apply) return next(this.#fn, this.target, args, this);
      // With a literal list the engine makes a direct call.
      if (args.length === 1) return apply(this.#fn, this.target, [args[0]]);
      return args.length === 2 ? apply(this.#fn, this.target, [args[0], args[1]]) : apply(this.#fn, this.target, args);
    } finally {
      guard.isRaised = wasRaised;
    }
  }
}

export function withAround(next: Invoke, { advisor, signature, isGated }: Placement): Invoke {
  const { around, guard } = advisor;
  if (!around) return next;
  const step = { next, guard };
  return (fn, target, args, outer) => {
    if (guard.isRaised) return next(fn, target, args);
    guard.isRaised = true;
    try {
      return around(new AroundJoinPoint(step, signature, fn, target, args, isGated ? outer!.bound : NOTHING_BOUND));
    } finally {
      guard.isRaised = false;
    }
  };
}
