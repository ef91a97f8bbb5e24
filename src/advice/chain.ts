// Composes a function's advice. Nothing in a chain is mutable, so a call in flight keeps the one it began with.
import type { Call, CallTest } from '../pointcut/match.js';
import { type AnyFunction, apply, isPromise } from '../system/intrinsics.js';
import { type Advisor, type Invoke, NOTHING_BOUND, type Placement } from './advisor.js';
import { AroundStep } from './around.js';
import type { Signature } from './aspect.js';
import { withBeforeAndAfter } from './before-after.js';
import { CallJoinPoint } from './join-point.js';
import type { Ending } from './observation.js';
import { withObserver } from './observer-step.js';
import { warnUnawaited } from './unawaited.js';

export interface Chain {
  readonly invoke: Invoke;
  /** The outermost step, if that is an `around`. */
  readonly around: AroundStep | undefined;
  /** If the chain is one `before` and no more: runs that. The array becomes the advice's. */
  readonly before: ((this: Chain, target: unknown, args: unknown[]) => void) | undefined;
  /** For `before`, which all functions of an advisor share, so that the engine can specialise it. */
  readonly signature: Signature | undefined;
}

export const UNADVISED: Chain = chainOf(apply);

export function chainOf(invoke: Invoke, around?: AroundStep, before?: Chain['before'], signature?: Signature): Chain {
  return { invoke, around, before, signature };
}

/** Puts an advisor around a chain. `ending` and `callsBack` tell an observer how the function's calls end. */
export function withAdvisor(inner: Chain, placement: Placement, ending: Ending, callsBack: boolean = false): Chain {
  const { advisor, signature, kind, test } = placement;
  const { observer, around, afterReturning, afterThrowing, after } = advisor;
  const completion = kind === 'method-execution' ? advisor.completion : undefined;
  if (observer) {
    const watch = { observer, signature, ending, isIterator: false, callsBack, isMuted: false };
    const noted = observer.noteCall ? noting(test, observer.noteCall) : test;
    if (completion) return chainOf(completion.observe(inner.invoke, watch, noted));
    return chainOf(withObserver(inner.invoke, watch, noted, kind === 'constructor-execution'));
  }
  const invoke = withBeforeAndAfter(inner.invoke, placement);
  const promising = signature.isAsync ? undefined : completion?.promising;
  if (promising) return chainOf(promising(around ? new AroundStep(placement, invoke, inner.invoke).invoke : invoke));
  if (around) {
    const step = new AroundStep(placement, invoke, inner.invoke);
    return chainOf(step.invoke, step);
  }
  const isPlain = !test && !signature.isAsync && kind === 'method-execution' && !completion;
  const isOnlyBefore = isPlain && advisor.before && !afterReturning && !afterThrowing && !after;
  return isOnlyBefore ? withOnlyBefore(inner, placement) : chainOf(invoke);
}

/** The commonest advice has a step of its own, with none of the general one's questions. */
function withOnlyBefore(inner: Chain, { advisor, signature }: Placement): Chain {
  const [before, next] = [beforeOf(advisor)!, inner.invoke];
  const chain = chainOf(invoke, undefined, inner === UNADVISED ? before : undefined, signature);
  function invoke(fn: AnyFunction, target: unknown, args: unknown[]): unknown {
    // The copy is there because only `around` may change the arguments. With a literal list the engine is quicker.
    before.call(chain, target, args.length === 1 ? [args[0]] : args.slice());
    return next === apply && args.length === 1 ? apply(fn, target, [args[0]]) : next(fn, target, args);
  }
  return chain;
}

function noting(test: CallTest | undefined, note: (call: Call) => void): CallTest {
  return (call) => {
    if (test && !test(call)) return false;
    note(call);
    return true;
  };
}

const befores = new WeakMap<Advisor, Chain['before']>();

function beforeOf(advisor: Advisor): Chain['before'] {
  if (befores.has(advisor)) return befores.get(advisor);
  const { before, guard } = advisor;
  // Copied to constants: tsc compiles an imported name to a property lookup, which is slower on the hot path.
  const bound = NOTHING_BOUND;
  const JoinPointClass = CallJoinPoint;
  function run(this: Chain, target: unknown, args: unknown[]): void {
    if (guard.isRaised) return;
    const signature = this.signature!;
    let returned: unknown;
    guard.isRaised = true;
    try {
      returned = before!(new JoinPointClass('method-execution', signature, target, args, bound));
    } finally {
      guard.isRaised = false;
    }
    if (returned !== undefined && isPromise(returned)) warnUnawaited('before', advisor, signature, returned);
  }
  befores.set(advisor, run);
  return run;
}
