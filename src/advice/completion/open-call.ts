import type { Pending } from '../results.js';

/** Runs the app's code in a context that was captured earlier. */
export type InContext = <Result>(work: () => Result) => Result;

/** A call whose end is still to come, as each kind of completion sees it. */
export interface OpenCall {
  /** What runs from here to `leave` stands under the call. The two may nest. */
  enter(): void;
  leave(): void;
  /** The present context, for the handlers of whoever uses the result. They are no part of the call. */
  capture(): InContext;
  /** Nothing is under way until the app asks `result` for more, which it may never do. */
  rest(result: object): void;
  /** Only the first end counts. It throws what an after-advice throws, and with `canWait` gives the advice's promise. */
  end(outcome: unknown, hasFailed: boolean, canWait?: boolean): Pending;
}

/** Arranges for the call to end when its result does, and starts nothing. Gives `false` if it cannot. */
export type Follow = (result: object, call: OpenCall) => boolean;

export interface Outcome {
  readonly value: unknown;
  readonly hasFailed: boolean;
}

export function within<Result>(call: OpenCall, work: () => Result): Result {
  call.enter();
  try {
    return work();
  } finally {
    call.leave();
  }
}

/** Ends a call. Gives what the app is to get, which is an error if an after-advice has thrown one. */
export function conclude(call: OpenCall, value: unknown, hasFailed: boolean): Outcome {
  try {
    void call.end(value, hasFailed);
    return { value, hasFailed };
  } catch (error) {
    return { value: error, hasFailed: true };
  }
}

/** For an end at which the app cannot be handed an error: what an after-advice throws is an unhandled rejection. */
export async function endAside(call: OpenCall, value: unknown, hasFailed: boolean): Promise<void> {
  void call.end(value, hasFailed);
}
