/** How a call has ended. */
export interface Outcome {
  readonly hasFailed: boolean;
  /** The result or the error. */
  readonly value: unknown;
  /** How the method gave it. An outcome that a policy has made up has none, and is delivered as the caller expects. */
  readonly via?: 'return' | 'promise' | 'callback';
  /** All that the method passed to its callback. */
  readonly callback?: { readonly target?: unknown; readonly args: readonly unknown[] };
}

export function failure(error: unknown): Outcome {
  return { hasFailed: true, value: error };
}

export function calledBack(target: unknown, args: readonly unknown[]): Outcome {
  const hasFailed = Boolean(args[0]);
  return { hasFailed, value: args[hasFailed ? 0 : 1], via: 'callback', callback: { target, args } };
}
