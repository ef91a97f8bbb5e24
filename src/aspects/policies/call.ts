// One call as a policy sees it. The policy makes attempts and gives an answer, and this file deals with how those
// travel: as a plain result, in a promise or to a callback.
import type { ProceedingJoinPoint } from '../../advice/aspect.js';
import { hasCallback } from '../../advice/completion/callback.js';
import { hasMethod, laterKindOf } from '../../advice/later-results.js';
import { rethrow } from '../../advice/results.js';
import { type AnyFunction, apply, isNativePromise, NativePromise, whenSettled } from '../../system/intrinsics.js';
import { sayOnce } from '../../system/messages.js';
import { appRealm } from '../../system/realms.js';
import { inThisContext } from './context.js';
import { policyError } from './errors.js';
import type { Method } from './method.js';
import { calledBack, failure, type Outcome } from './outcome.js';

const { nextTick } = process;

/**
 * While a call proceeds, it is found here by its array of arguments. The next policy on the same call gets that very
 * array, and a call that the method makes does not.
 */
const proceeding = new WeakMap<readonly unknown[], Call>();

export class Call {
  readonly joinPoint: ProceedingJoinPoint;
  readonly #method: Method;
  readonly #callback: AnyFunction | undefined;
  /** The same call, as the next policy further out sees it. */
  readonly #outer: Call | undefined;
  #answer: Outcome | undefined;
  #abandonment: Outcome | undefined;
  /** Set once the caller has been told to wait. */
  #deliver: ((outcome: Outcome) => void) | undefined;
  /** What the latest attempt returned. */
  #returned: unknown;
  #isPassed = false;
  #isRefused = false;

  constructor(joinPoint: ProceedingJoinPoint, method: Method) {
    this.joinPoint = joinPoint;
    this.#method = method;
    this.#outer = proceeding.get(joinPoint.args);
    const callsBack = method.mayCallBack && hasCallback(joinPoint.args);
    this.#callback = callsBack ? (joinPoint.args.at(-1) as AnyFunction) : undefined;
  }

  get name(): string {
    return this.joinPoint.signature.fullName;
  }

  get callsBack(): boolean {
    return this.#callback !== undefined;
  }

  /** The arguments without the callback. */
  get args(): readonly unknown[] {
    return this.#callback ? this.joinPoint.args.slice(0, -1) : this.joinPoint.args;
  }

  /** Whether the caller takes a later answer. If not, the policy must answer at once, or wait only for an attempt. */
  get canWait(): boolean {
    return this.callsBack || this.#method.givesPromise;
  }

  /** The failure that the caller has already got, if a policy further out has given up on this call. */
  get abandonment(): Outcome | undefined {
    return this.#abandonment ?? this.#outer?.abandonment;
  }

  /** Answers while an attempt is under way. The policies further in then start no more work for this call. */
  abandon(outcome: Outcome): void {
    this.#abandonment = outcome;
    this.answer(outcome);
  }

  #proceed(args: unknown[]): unknown {
    proceeding.set(args, this);
    try {
      const result = this.joinPoint.proceed(args);
      if (isNativePromise(result)) this.#method.hasPromised = true;
      return result;
    } finally {
      proceeding.delete(args);
    }
  }

  /** Runs the inner advice and the method, and `done` once at their end, which may be before this returns. */
  attempt(done: (outcome: Outcome) => void): void {
    if (this.#callback) return this.#attemptWithCallback(this.#callback, done);
    let result: unknown;
    try {
      result = this.#returned = this.#proceed(this.joinPoint.args);
    } catch (error) {
      return done({ hasFailed: true, value: error, via: 'return' });
    }
    if (isNativePromise(result) || (this.#method.isAwaited && hasMethod(result, 'then'))) {
      return void whenSettled(
        NativePromise.resolve(result),
        (value) => done({ hasFailed: false, value, via: 'promise' }),
        (error) => done({ hasFailed: true, value: error, via: 'promise' }),
      );
    }
    const kind = laterKindOf(result);
    if (kind !== undefined) {
      const hint = kind === 'thenable' ? 'give the entry "completion": ["thenable"]' : 'leave it out of the pointcut';
      this.refuse(`it returned ${kind === 'thenable' || kind === 'stream' ? 'a' : 'an'} ${kind}, not a promise`, hint);
    }
    done({ hasFailed: false, value: result, via: 'return' });
  }

  #attemptWithCallback(callback: AnyFunction, done: (outcome: Outcome) => void): void {
    let first: Outcome | undefined;
    // As a proxy, the callback keeps its name, length and properties.
    const followed = new Proxy(callback, {
      apply: (_, target, args: unknown[]) => {
        if (!first) done((first = calledBack(target, args)));
        // A method may call back again. The caller hears that only from the attempt whose outcome it has got.
        else if (first === this.#answer) nextTick(apply, callback, target, args);
      },
    });
    try {
      this.#returned = this.#proceed(this.joinPoint.args.with(-1, followed));
    } catch (error) {
      if (first) rethrow(error);
      done((first = { hasFailed: true, value: error, via: 'return' }));
    }
  }

  /** Only the first answer counts. */
  readonly answer = (outcome: Outcome): void => {
    if (this.#answer) return;
    this.#answer = outcome;
    this.#deliver?.(outcome);
  };

  /** In place of any attempt and answer: the call runs as if there were no policy. */
  pass(): void {
    this.#isPassed = true;
  }

  /** Says that the policy cannot do its work. For a `required` entry that is the answer; otherwise the call goes on. */
  refuse(cause: string, ...details: string[]): void {
    if (this.#isRefused) return;
    this.#isRefused = true;
    const { use, required } = this.#method.entry;
    const message = `${use} cannot be applied to ${this.name}: ${cause}`;
    sayOnce(message, ...details);
    if (required) this.answer(failure(policyError('PolicyError', message)));
  }

  refuseSynchronous(): void {
    this.refuse(
      'it needs a promise to wait, and the method is synchronous',
      'leave it out of the pointcut, as with execution(async * *(..))',
      'or say how it ends: give the entry "completion": ["promise"] or ["callback"]',
    );
  }

  /** What to return to the caller, once the policy has answered, passed or begun to wait. */
  result(): unknown {
    const answer = this.#answer;
    if (!answer && this.#isPassed) return this.#proceed(this.joinPoint.args);
    const isPlain = answer && (answer.via === 'return' || (answer.via === undefined && !this.canWait));
    if (isPlain) return answer.hasFailed ? rethrow(answer.value) : answer.value;
    const result = this.#callback ? this.#callBackLater(this.#callback) : this.#promise();
    if (answer) this.#deliver!(answer);
    return result;
  }

  #callBackLater(callback: AnyFunction): unknown {
    // The answer may come in the context of another call, as from a cache.
    this.#deliver = inThisContext(({ hasFailed, value, callback: given }: Outcome) =>
      nextTick(apply, callback, given?.target, given?.args ?? (hasFailed ? [value] : [null, value])),
    );
    return this.#returned;
  }

  #promise(): Promise<unknown> {
    const promise = new (appRealm().Promise)((resolve, reject) => {
      this.#deliver = ({ hasFailed, value }) => (hasFailed ? reject : resolve)(value);
    });
    if (this.#method.signature.isAsync || !isNativePromise(this.#returned)) return promise;
    // The method's promise may have properties such as `cancel`. Its symbols hold Node's async context, and stay behind.
    const extras = Object.entries(Object.getOwnPropertyDescriptors(this.#returned));
    return Object.defineProperties(promise, Object.fromEntries(extras));
  }
}
