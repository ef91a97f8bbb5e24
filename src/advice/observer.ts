import type { Signature } from './aspect.js';

/** One call, as an observer is told of it. */
export interface Execution {
  readonly signature: Signature;
  /** Under a probe there are none until the call fails or returns a promise, and then they are as it has left them. */
  readonly args: readonly unknown[];
  /** The same for all observers of this call. */
  readonly key: object;
  /** Whether `run` and `pause` will tell each stretch of its body. A shell cannot see past an `await`. */
  readonly isFollowedWhole: boolean;
}

/**
 * What a built-in is told of calls, by a probe or by a shell. It changes nothing, and must not throw unless the stack
 * has run out; then it may hear of an end twice. `Call` is whatever it wants to keep for each.
 */
export interface Observer<Call = unknown, Context = unknown> {
  /** A function has been selected. What will be needed of its source is read now, and not in its first call. */
  prepare?(signature: Signature): void;
  /** Gives nothing to pass the call over. */
  begin(execution: Execution): Call | undefined;
  /** Whether it will pass over every call of this function from now on. */
  hasMuted?(signature: Signature): boolean;
  /** Whether a plain function's promise is left unwatched, unless an observed call awaits it. */
  readonly leavesPromises?: boolean;
  /** The call's own code starts or goes on. Gives what `exit` needs to restore the caller's context. */
  enter(call: Call): Context;
  exit(outer: Context): void;
  /** The call's own body comes onto the stack. */
  run?(call: Call): void;
  /** Its body leaves the stack. May give the time, so that the clock need not be read again for the call's end. */
  pause?(call: Call): number | undefined;
  /** The call is about to end by returning, though it may not have called its callback yet. */
  noteCallback?(call: Call): void;
  /** `time` is given where the call ended before now. */
  end(call: Call, outcome: unknown, hasThrown: boolean, time: number | undefined): void;
}

/** A built-in aspect. */
export interface Observing {
  readonly observer: Observer;
  start?(): unknown;
  stop?(): unknown;
}

/** Several observers as one, outermost first. */
export function combine(observers: readonly Observer[]): Observer {
  if (observers.length === 1) return observers[0]!;
  const PASSED_OVER = {};
  const insideOut = [...observers.keys()].reverse();
  const combined: Observer<unknown[], unknown[]> = {
    begin(execution) {
      const calls = observers.map((observer) => observer.begin(execution));
      return calls.some((call) => call !== undefined) ? calls : undefined;
    },
    hasMuted: (signature) => observers.every((observer) => observer.hasMuted?.(signature)),
    leavesPromises: observers.every(({ leavesPromises }) => leavesPromises),
    enter: (calls) => calls.map((call, index) => (call === undefined ? PASSED_OVER : observers[index]!.enter(call))),
    exit(outers) {
      for (const index of insideOut) if (outers[index] !== PASSED_OVER) observers[index]!.exit(outers[index]);
    },
    run(calls) {
      for (const index of insideOut) if (calls[index] !== undefined) observers[index]!.run?.(calls[index]);
    },
    pause(calls) {
      for (const index of insideOut) if (calls[index] !== undefined) observers[index]!.pause?.(calls[index]);
      return undefined;
    },
    noteCallback(calls) {
      for (const index of insideOut) if (calls[index] !== undefined) observers[index]!.noteCallback?.(calls[index]);
    },
    end(calls, outcome, hasThrown, time) {
      for (const index of insideOut) {
        if (calls[index] !== undefined) observers[index]!.end(calls[index], outcome, hasThrown, time);
      }
    },
  };
  return combined;
}
