// Shutdown hooks, such as Nest's, end with `process.kill(process.pid, signal)`, after which nothing runs.
import { type AnyFunction, apply } from '../../system/intrinsics.js';

const actions = new Set<() => void>();
let isWatching = false;

/** Runs `action`, which must not throw, before this thread sends any signal. Gives the function that ends this. */
export function beforeKill(action: () => void): () => void {
  if (!isWatching) watchKill();
  actions.add(action);
  return () => actions.delete(action);
}

/** `process.kill` looks up `process._kill` on each call, so it stays the same function, and copies of it are seen too. */
function watchKill(): void {
  isWatching = true;
  const kill = Reflect.get(process, '_kill') as AnyFunction;
  Reflect.set(process, '_kill', function _kill(this: unknown, ...args: unknown[]): unknown {
    for (const action of actions) action();
    return apply(kill, this, args);
  });
}
