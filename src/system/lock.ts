const { compareExchange, notify, store, wait } = Atomics;

const LOCK = 0;

/**
 * Runs the action while no other thread runs one on the same state, whose first item is the lock.
 * A thread that was terminated with the lock holds up the others for `patienceMs`.
 */
export function locked<Result>(state: Int32Array, patienceMs: number, action: () => Result): Result {
  while (compareExchange(state, LOCK, 0, 1) !== 0) {
    if (wait(state, LOCK, 1, patienceMs) === 'timed-out') break;
  }
  try {
    return action();
  } finally {
    store(state, LOCK, 0);
    notify(state, LOCK);
  }
}
