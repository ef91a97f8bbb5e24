/** A call that is about to run. A test that binds a name writes its value into `bound`. */
export interface Call {
  readonly target: unknown;
  readonly args: readonly unknown[];
  readonly bound: Record<string, unknown>;
  /** Given only where an `if` may ask for it. */
  readonly signature?: unknown;
}

export type CallTest = (call: Call) => boolean;

/** What a pointcut can say about a method before it is ever called: never, always, or it depends on the call. */
export type Match = boolean | CallTest;

export function holds(match: Match, call: Call): boolean {
  return typeof match === 'boolean' ? match : match(call);
}

export function not(match: Match): Match {
  return typeof match === 'boolean' ? !match : (call) => !match(call);
}

export function all<Item>(items: Iterable<Item>, matchOf: (item: Item) => Match): Match {
  return combine(items, matchOf, false);
}

export function any<Item>(items: Iterable<Item>, matchOf: (item: Item) => Match): Match {
  return combine(items, matchOf, true);
}

/** Stops at the first item that settles the answer, since asking about the next may read declarations. */
function combine<Item>(items: Iterable<Item>, matchOf: (item: Item) => Match, decisive: boolean): Match {
  const tests: CallTest[] = [];
  for (const item of items) {
    const match = matchOf(item);
    if (match === decisive) return decisive;
    if (typeof match === 'function') tests.push(match);
  }
  if (tests.length <= 1) return tests[0] ?? !decisive;
  return (call) => {
    for (const test of tests) if (test(call) === decisive) return decisive;
    return !decisive;
  };
}
