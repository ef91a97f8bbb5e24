/** What the edit makes a function's body tell of one call. `instrument/probe.ts` writes the calls. */
export interface Probe {
  /** Each of these three is given an operand, and gives back what the statement is to use. */
  returns(value?: unknown): unknown;
  awaits(value: unknown): unknown;
  yields(value?: unknown): unknown;
  /** The function may now wait for an iterator, in `for await` or `yield*`. */
  delegates(value?: unknown): unknown;
  /** An `await` or `yield` has given this value. */
  resumes(value: unknown): unknown;
  /** A round of a `for await` begins. */
  iterates(): void;
  catches(error: unknown): void;
  /** A `catch` or `finally` begins, perhaps because a wait has failed. */
  wakes(): void;
  // These three are assigned, since a call would make the function's frame larger, and its recursion shallower.
  set error(error: unknown);
  /** The arguments beyond the declared ones. */
  set rest(args: readonly unknown[]);
  /** The arguments, so that a secret can be masked where an error repeats it. It is the last step. */
  set passed(args: ArrayLike<unknown>);
  /** The body is left. A plain function gives its result here, and not to `returns`. Tells whether `passed` is to follow. */
  leaves(result?: unknown): boolean;
}

function same(value: unknown): unknown {
  return value;
}

function nothing(): void {}

/** For a call that nobody observes. */
export const IDLE: Probe = {
  returns: same,
  awaits: same,
  yields: same,
  delegates: same,
  resumes: same,
  iterates: nothing,
  catches: nothing,
  wakes: nothing,
  set error(_: unknown) {},
  set rest(_: readonly unknown[]) {},
  set passed(_: ArrayLike<unknown>) {},
  leaves: () => false,
};
