import { type AnyFunction, apply } from '../system/intrinsics.js';
import { type Bound, type Invoke, KIND, NOTHING_BOUND, type Placement } from './advisor.js';
import type { ProceedingJoinPoint, Signature } from './aspect.js';
import type { Guard } from './guard.js';

/** What all calls of one placement share. */
interface Step {
  readonly next: Invoke;
  readonly guard: Guard;
  readonly signature: Signature;
}

class AroundJoinPoint implements ProceedingJoinPoint {
  declare readonly kind: typeof KIND;
  declare readonly signature: Signature;
  declare readonly target: unknown;
  declare readonly args: unknown[];
  declare readonly bound: Bound;
  readonly #step: Step;
  readonly #fn: AnyFunction;

  constructor(step: Step, fn: AnyFunction, target: unknown, args: unknown[], bound: Bound) {
    this.#step = step;
    this.#fn = fn;
    this.kind = KIND;
    this.signature = step.signature;
    this.target = target;
    this.args = args;
    this.bound = bound;
  }

  /** Bound, so that it can be passed on or destructured. The engine optimises that away, but not a closure. */
  get proceed(): ProceedingJoinPoint['proceed'] {
    return this.#proceed.bind(this);
  }

  #proceed(args: readonly unknown[] = this.args): unknown {
    if (!Array.isArray(args)) throw new TypeError('proceed() takes the arguments as one array');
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
  const step = { next, guard, signature };
  return (fn, target, args, outer) => {
    if (guard.isRaised) return next(fn, target, args);
    guard.isRaised = true;
    try {
      return around(new AroundJoinPoint(step, fn, target, args, isGated ? outer!.bound : NOTHING_BOUND));
    } finally {
      guard.isRaised = false;
    }
  };
}
