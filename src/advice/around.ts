import type { Guard } from '../system/guard.js';
import type { AnyFunction } from '../system/intrinsics.js';
import { rejectedPromise } from '../system/realms.js';
import { type Bound, boundBy, type Invoke, NOTHING_BOUND, type Placement } from './advisor.js';
import type { JoinPoint, ProceedingJoinPoint, Signature } from './aspect.js';
import { CallJoinPoint } from './join-point.js';
import { asPromise, rethrow } from './results.js';

// Copied to constants: tsc compiles an imported name to a property lookup, which is slower on the hot path.
const { apply } = Reflect;
const { isArray } = Array;

/** An `around` on one function. A shell runs the outermost one itself, which saves the app's stack a frame. */
export class AroundStep {
  readonly advice: (joinPoint: ProceedingJoinPoint) => unknown;
  readonly guard: Guard;
  /** Whether the advice's result goes to the caller as it is, with no need for `close` and `fail`. */
  readonly isDirect: boolean;
  /** What `proceed` runs. */
  readonly next: Invoke;
  /** What runs a call that the entry does not advise. */
  readonly skip: Invoke;
  readonly #placement: Placement;

  constructor(placement: Placement, next: Invoke, skip: Invoke) {
    this.advice = placement.advisor.around!;
    this.guard = placement.advisor.guard;
    this.isDirect = !placement.signature.isAsync && placement.kind === 'method-execution';
    this.next = next;
    this.skip = skip;
    this.#placement = placement;
  }

  /** Gives the bound values, or nothing if this call is not to be advised. */
  admit(target: unknown, args: unknown[]): Bound | undefined {
    if (this.guard.isRaised) return undefined;
    const { test } = this.#placement;
    return test === undefined ? NOTHING_BOUND : boundBy(test, target, args);
  }

  /** Raises the guard, which the caller must lower. It always gives a join point, so the engine can optimise that away. */
  open(fn: AnyFunction, target: unknown, args: unknown[], bound: Bound): AroundJoinPoint {
    const { signature, kind } = this.#placement;
    const joinPoint =
      kind === 'method-execution'
        ? new AroundJoinPoint(this, kind, signature, fn, target, args, bound)
        : new ConstructorJoinPoint(this, kind, signature, fn, target, args, bound);
    this.guard.isRaised = true;
    return joinPoint;
  }

  close(result: unknown, joinPoint: AroundJoinPoint): unknown {
    return joinPoint instanceof ConstructorJoinPoint
      ? joinPoint.outcome(this.#placement.advisor.name)
      : asPromise(result);
  }

  fail(error: unknown): unknown {
    return this.#placement.signature.isAsync ? rejectedPromise(error) : rethrow(error);
  }

  /** For a step that is not the outermost. `shell.ts` has the same lines. */
  readonly invoke: Invoke = (fn, target, args) => {
    const bound = this.admit(target, args);
    if (bound === undefined) return this.skip(fn, target, args);
    const joinPoint = this.open(fn, target, args, bound);
    try {
      if (this.isDirect) return this.advice(joinPoint);
      try {
        return this.close(this.advice(joinPoint), joinPoint);
      } catch (error) {
        return this.fail(error);
      }
    } finally {
      this.guard.isRaised = false;
    }
  };
}

class AroundJoinPoint extends CallJoinPoint implements ProceedingJoinPoint {
  readonly #step: AroundStep;
  readonly #fn: AnyFunction;

  constructor(
    step: AroundStep,
    kind: JoinPoint['kind'],
    signature: Signature,
    fn: AnyFunction,
    target: unknown,
    args: unknown[],
    bound: Bound,
  ) {
    super(kind, signature, target, args, bound);
    this.#step = step;
    this.#fn = fn;
  }

  static calleeOf(joinPoint: ProceedingJoinPoint): AnyFunction {
    return (joinPoint as AroundJoinPoint).#fn;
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
      if (next !== apply) return next(this.#fn, this.target, args, this.bound);
      // With a literal list the engine makes a direct call.
      if (args.length === 1) return apply(this.#fn, this.target, [args[0]]);
      return args.length === 2 ? apply(this.#fn, this.target, [args[0], args[1]]) : apply(this.#fn, this.target, args);
    } finally {
      guard.isRaised = wasRaised;
    }
  }
}

/** The very function that a call runs. All closures of one text share a signature, and only this tells them apart. */
export const { calleeOf } = AroundJoinPoint;

/** An instance is built once and whole. So the advice must proceed once, and changes neither the result nor an error. */
class ConstructorJoinPoint extends AroundJoinPoint {
  #state: 'waiting' | 'running' | 'returned' | 'threw' | 'over' = 'waiting';
  #outcome: unknown;

  override get proceed(): ProceedingJoinPoint['proceed'] {
    const proceed = super.proceed;
    return (changed) => {
      if (this.#state !== 'waiting')
        throw new TypeError(`the constructor ${this.signature.fullName} can run only once`);
      this.#state = 'running';
      try {
        this.#outcome = proceed(changed);
      } catch (error) {
        [this.#state, this.#outcome] = ['threw', error];
        rethrow(error);
      }
      this.#state = 'returned';
      if (Object(this.#outcome) === this.#outcome) this.target = this.#outcome;
      return this.target;
    };
  }

  outcome(aspect: string): unknown {
    if (this.#state === 'returned') return this.#outcome;
    if (this.#state === 'threw') rethrow(this.#outcome);
    this.#state = 'over';
    const cause = `around of ${aspect} returned without calling proceed() on the constructor ${this.signature.fullName}`;
    return rethrow(new TypeError(cause));
  }
}
