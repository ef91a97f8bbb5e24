// Follows one call for an observer, from its beginning to its true end, under a probe or in a shell.
import util = require('node:util');
import { now } from '../system/clock.js';
import { OBSERVERS_GUARD } from '../system/guard.js';
import { apply, isNativePromise, isObject, list, whenSettled } from '../system/intrinsics.js';
import { resolvedPromise } from '../system/realms.js';
import type { Signature } from './aspect.js';
import type { Execution, Observer } from './observer.js';
import { IDLE, type Probe } from './probe.js';
import { rethrow } from './results.js';
import { isOverflow, requireSpareStack } from './stack-overflow.js';
import { followThenable, thenOf } from './thenables.js';

/** What a promise that a function returns means for its call. */
export type Ending =
  /** It is watched, and so counts as handled. */
  | 'plain'
  /** It is watched only if it is awaited, since the function's caller may leave its rejection unhandled. */
  | 'callback'
  /** The engine adopts it. */
  | 'async'
  /** It is the call's own, so a derived one can take its place. */
  | 'derived'
  | 'generator';

/** An observer on one function. */
export interface Watch {
  readonly observer: Observer;
  readonly signature: Signature;
  readonly ending: Ending;
  /** Whether `for await` or `yield*` may call it. */
  readonly isIterator: boolean;
  /** Whether it may call its last argument after it has returned. */
  readonly callsBack: boolean;
  /** Set once the observer wants to hear no more of this function. */
  isMuted: boolean;
}

const guard = OBSERVERS_GUARD;
const { isArray } = Array;
const { isGeneratorObject } = util.types;
const NO_ARGS: readonly unknown[] = [];
const NO_ERROR = Symbol('no error');

/** A generator that is dropped never ends. Past this many, the one that began first counts as dropped. */
const MAX_SUSPENDED = 10_000;

/** The calls of this thread that are between two states. There is one stack, so they are not kept per weaver. */
const thread = {
  /** The innermost call whose code is on the stack. */
  running: undefined as Observation | undefined,
  /** A call that has just returned a promise, which its caller may be about to await. */
  undecided: undefined as Observation | undefined,
  /** A call that has had to leave its context just before it asks an iterator for a first value. */
  delegating: undefined as Observation | undefined,
  /** Whether that iterator is known to be a generator, or to come from an observed method. */
  expectsGenerator: false,
  /** Calls that ended with too little stack left, to be told further up. The latest is first. */
  untold: undefined as Observation | undefined,
  suspended: new Set<Observation>(),
};

export function observe(watch: Watch, args?: readonly unknown[]): Probe {
  if (guard.isRaised || watch.isMuted) return IDLE;
  if (thread.undecided !== undefined) decide();
  const observation = new Observation(watch, args);
  const { delegating } = thread;
  const isDelegate = delegating !== undefined && isAskedBy(delegating, watch);
  const outer = isDelegate ? delegating.watch.observer.enter(delegating.call) : undefined;
  guard.isRaised = true;
  try {
    observation.call = watch.observer.begin(observation);
  } finally {
    guard.isRaised = false;
    if (isDelegate) delegating.watch.observer.exit(outer);
  }
  if (observation.call === undefined) {
    watch.isMuted = watch.observer.hasMuted?.(watch.signature) === true;
    return IDLE;
  }
  observation.enter();
  return observation;
}

/** Whether a function is called by the `for await` or `yield*` of a call, and not by that call's caller after it. */
function isAskedBy(delegating: Observation, { isIterator, ending, signature }: Watch): boolean {
  const isExpected = ending !== 'generator' || thread.expectsGenerator || /iterator/i.test(signature.name);
  const isAsked = isIterator && isExpected && delegating.caller === thread.running;
  thread.expectsGenerator = isAsked;
  if (!isAsked) thread.delegating = undefined;
  return isAsked;
}

/** Whether no observed call is on the stack. */
export function isIdle(): boolean {
  return thread.running === undefined;
}

/** Before an observer stops: ends the generators that wait at a `yield`, at the time when they got there. */
export function endWaitingCalls(): void {
  if (thread.undecided !== undefined) decide();
  for (const generator of thread.suspended) generator.drop();
  if (thread.untold !== undefined) tellUntold();
}

/** The promise that was just returned is not awaited by an observed call. */
function decide(): void {
  const returned = thread.undecided!;
  thread.undecided = undefined;
  let isWatched = false;
  for (let one: Observation | undefined = returned; one; one = one.waiting) {
    isWatched ||= one.watch.ending === 'plain' && !one.watch.observer.leavesPromises;
  }
  if (isWatched) returned.watchPromise();
  else returned.endAll(returned.outcome, false, returned.pausedAt);
}

function tellUntold(): void {
  requireSpareStack();
  const calls: Observation[] = [];
  for (; thread.untold !== undefined; thread.untold = thread.untold.caller) calls.push(thread.untold);
  for (const call of calls.reverse()) call.tell(undefined);
}

export class Observation implements Probe, Execution {
  declare readonly watch: Watch;
  declare readonly signature: Signature;
  declare args: readonly unknown[];
  declare readonly key: object;
  declare call: unknown;
  /** The call beneath it on the stack, when it last ran. */
  declare caller: Observation | undefined;
  /** The call that ends with the promise which this one has returned or awaits. */
  declare waiting: Observation | undefined;
  declare outcome: unknown;
  /** A field and no setter, since the stack may have no room for a call. */
  declare error: unknown;
  declare pausedAt: number | undefined;
  declare private outer: unknown;
  declare private hasThrown: boolean;
  declare private isRunning: boolean;
  /** Whether it has gone on in a microtask of its own, so that there is no caller's context to restore. */
  declare private isOwnTurn: boolean;
  /** Whether something else will tell its end. */
  declare private isFollowed: boolean;
  /** Whether an `async` function on the stack may await its result. */
  declare private readonly mayBeAwaited: boolean;
  declare private isOver: boolean;

  constructor(watch: Watch, args: readonly unknown[] | undefined) {
    const caller = thread.running;
    this.watch = watch;
    this.signature = watch.signature;
    this.args = args ?? NO_ARGS;
    this.key = args ?? this;
    this.error = NO_ERROR;
    this.call = this.caller = this.waiting = this.outcome = this.pausedAt = this.outer = undefined;
    this.hasThrown = this.isRunning = this.isOwnTurn = this.isFollowed = this.isOver = false;
    this.mayBeAwaited = caller !== undefined && (caller.watch.ending === 'async' || caller.mayBeAwaited);
  }

  get isFollowedWhole(): boolean {
    return this.watch.ending !== 'derived';
  }

  enter(): void {
    if (this.isRunning) return;
    if (thread.delegating === this || this.watch.ending === 'generator') thread.delegating = undefined;
    this.caller = thread.running;
    this.isRunning = true;
    this.pausedAt = undefined;
    thread.running = this;
    // If the stack runs out here, a caller's `exit` ends this call, and must find no context to restore.
    const { isOwnTurn } = this;
    this.isOwnTurn = true;
    this.outer = this.watch.observer.enter(this.call);
    this.watch.observer.run?.(this.call);
    this.isOwnTurn = isOwnTurn;
  }

  /** Gives the time, if the observer has read it. */
  private exit(): number | undefined {
    if (!this.isRunning) return undefined;
    // A callee that ran out of stack could not even say that it was leaving.
    for (let callee; (callee = thread.running!) !== this;) {
      callee.exit();
      callee.end(this.outcome, this.hasThrown);
    }
    const time = this.watch.observer.pause?.(this.call);
    if (!this.isOwnTurn) this.watch.observer.exit(this.outer);
    thread.running = this.caller;
    this.isRunning = false;
    this.outer = undefined;
    return time;
  }

  /** Takes over the calls that have just returned this value, which spares the promise a handler of Heddle's. */
  private claim(value: unknown): void {
    if (thread.undecided === undefined) return;
    if (thread.undecided.outcome !== value) return decide();
    this.waiting = thread.undecided;
    thread.undecided = undefined;
  }

  returns(value?: unknown): unknown {
    const { ending } = this.watch;
    this.outcome = value;
    return ending === 'async' || ending === 'derived' ? this.follow(value) : value;
  }

  private follow(value: unknown): unknown {
    this.claim(value);
    const returned = (result: unknown): unknown => (this.endAll(result, false), result);
    const threw = (error: unknown): void => this.endAll(error, true);
    if (this.watch.ending === 'derived') {
      this.isFollowed = isNativePromise(value);
      return isNativePromise(value) ? whenSettled(value, returned, (error) => (threw(error), rethrow(error))) : value;
    }
    const then = thenOf(value);
    this.isFollowed = then !== undefined;
    return then === undefined
      ? value
      : followThenable(value as object, then, returned, threw, this.watch.observer, this.call);
  }

  awaits(value: unknown): unknown {
    this.claim(value);
    // What `await` would do next, but in this call's context, in which a query builder must start.
    const awaited = isObject(value) ? resolvedPromise(value) : value;
    this.exit();
    this.isOwnTurn = true;
    return awaited;
  }

  yields(value?: unknown): unknown {
    this.pause();
    this.isOwnTurn = false;
    return value;
  }

  delegates(value?: unknown): unknown {
    this.pause();
    if (this.isOwnTurn) return value;
    thread.delegating = this;
    thread.expectsGenerator = isGeneratorObject(value);
    return value;
  }

  private pause(): void {
    if (thread.undecided !== undefined) decide();
    this.exit();
    if (this.watch.ending === 'generator') this.suspend(undefined);
  }

  /** It waits to be asked for more. If it never is, it has ended now, with this result. */
  suspend(result: unknown): void {
    if (this.isOver) return;
    this.outcome = result;
    this.pausedAt = now();
    const { suspended } = thread;
    if (suspended.add(this).size > MAX_SUSPENDED) suspended.values().next().value!.drop();
  }

  drop(): void {
    thread.suspended.delete(this);
    if (this.pausedAt !== undefined) this.end(this.outcome, false, this.pausedAt);
  }

  /** The end of a call that `completion` has followed. */
  complete(outcome: unknown, hasThrown: boolean): void {
    thread.suspended.delete(this);
    this.end(outcome, hasThrown, thread.running === this ? this.exit() : undefined);
  }

  resumes(value: unknown): unknown {
    if (this.waiting !== undefined) this.takeWaiting().endAll(value, false);
    this.enter();
    return value;
  }

  iterates(): void {
    this.isOwnTurn = true;
    this.enter();
  }

  catches(error: unknown): void {
    if (this.waiting !== undefined && !this.isRunning) this.takeWaiting().endAll(error, true);
    this.enter();
  }

  wakes(): void {
    // The outcome of the promise is not at hand here, and after a `return` it may never be.
    if (this.waiting !== undefined) this.takeWaiting().watchPromise();
    this.enter();
  }

  private takeWaiting(): Observation {
    const waiting = this.waiting!;
    this.waiting = undefined;
    return waiting;
  }

  leaves(result?: unknown): boolean {
    if (result !== undefined) this.outcome = result;
    if (this.error !== NO_ERROR) {
      this.outcome = this.error;
      this.hasThrown = true;
      this.isFollowed = false;
    }
    if (this.hasThrown || this.isFollowed) return true;
    try {
      const { outcome } = this;
      const { ending } = this.watch;
      const isPromised = (ending === 'plain' || ending === 'callback') && isNativePromise(outcome);
      if (isPromised) this.claim(outcome);
      else if (thread.undecided !== undefined) decide();
      if (isPromised) return true;
      if (this.watch.callsBack) this.noteCallback();
      this.endAll(outcome, false, this.exit());
      return false;
    } catch {
      // Out of stack. A caller's `exit` will end this call.
      return false;
    }
  }

  private noteCallback(): void {
    // A probe does not show the arguments.
    if (this.args === NO_ARGS || typeof this.args.at(-1) === 'function') this.watch.observer.noteCallback?.(this.call);
  }

  set rest(args: readonly unknown[]) {
    this.args = args;
  }

  set passed(args: ArrayLike<unknown>) {
    try {
      const declared = isArray(args) ? args : (apply(list, undefined, args) as unknown[]);
      if (declared !== this.args) this.args = this.args.length === 0 ? declared : [...declared, ...this.args];
      this.exit();
      if (thread.undecided !== undefined) decide();
      if (this.isFollowed) return;
      if (this.hasThrown) this.endAll(this.outcome, true);
      else this.awaitDecision();
    } catch {
      // Out of stack. A caller's `exit` will end a running call. Here even a call of `push` would overflow again.
      if (this.isRunning) return;
      this.caller = thread.untold;
      thread.untold = this;
    }
  }

  private awaitDecision(): void {
    if (this.watch.ending === 'callback' || this.watch.observer.leavesPromises) this.pausedAt = now();
    thread.undecided = this;
    if (!this.mayBeAwaited) decide();
  }

  watchPromise(): void {
    void whenSettled(
      this.outcome as Promise<unknown>,
      (value) => this.endAll(value, false),
      (error) => this.endAll(error, true),
    );
  }

  /** Ends this call, after those that wait for the same promise. */
  endAll(outcome: unknown, hasThrown: boolean, time?: number): void {
    if (this.waiting !== undefined) this.takeWaiting().endAll(outcome, hasThrown, time);
    this.end(outcome, hasThrown, time);
  }

  private end(outcome: unknown, hasThrown: boolean, time?: number): void {
    if (this.isOver) return;
    this.isOver = true;
    this.outcome = outcome;
    this.hasThrown = hasThrown;
    try {
      if (thread.untold !== undefined) tellUntold();
      else if (hasThrown && isOverflow(outcome)) requireSpareStack();
      if (this.watch.ending === 'generator') thread.suspended.delete(this);
      this.tell(time);
    } catch {
      this.caller = thread.untold;
      thread.untold = this;
    }
  }

  tell(time: number | undefined): void {
    const wasRaised = guard.isRaised;
    guard.isRaised = true;
    try {
      this.watch.observer.end(this.call, this.outcome, this.hasThrown, time);
    } finally {
      guard.isRaised = wasRaised;
    }
  }
}
