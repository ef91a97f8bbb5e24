// Tells when the running test ends. Neither runner lets a library add a hook from within a test, so their state is read.
import { defineProperty, ownKeys } from '../../system/intrinsics.js';
import { appRealm } from '../../system/realms.js';
import { vitestStateIn } from './vitest-state.js';

interface JestState {
  currentlyRunningTest: { readonly concurrent?: boolean } | null;
}

/**
 * Calls the listener when the running test has ended, with its hooks. Outside a test, and among concurrent ones, where
 * the state does not tell which is calling, that is when the test file has. Jest ends a file by ending its context.
 */
export function whenTestEnds(listener: () => void): void {
  const { globals } = appRealm();
  const jest = jestStateIn(globals);
  if (jest?.currentlyRunningTest && !jest.currentlyRunningTest.concurrent)
    return whenSet(jest, 'currentlyRunningTest', () => true, listener);

  const vitest = vitestStateIn(globals);
  const task = vitest?.current;
  if (task?.type === 'test' && !task.concurrent) (task.onFinished ??= []).unshift(listener);
  else if (task) whenSet(vitest, 'current', (next) => next?.file !== task.file, listener);
}

function jestStateIn(globals: object): JestState | undefined {
  const key = ownKeys(globals).find((one) => typeof one === 'symbol' && one.description === 'JEST_STATE_SYMBOL');
  return key === undefined ? undefined : (Reflect.get(globals, key) as JestState);
}

/** By the state of a runner, those that wait for its one watched property to change. */
const watchers = new WeakMap<object, Set<(next: never) => void>>();

function whenSet<State extends object, Key extends keyof State>(
  state: State,
  key: Key,
  isEnd: (next: State[Key]) => boolean,
  listener: () => void,
): void {
  const waiting = (watchers.get(state) ?? new Set()) as Set<(next: State[Key]) => void>;
  const watcher = (next: State[Key]): void => void (isEnd(next) && waiting.delete(watcher) && listener());
  waiting.add(watcher);
  if (watchers.has(state)) return;
  watchers.set(state, waiting);
  let value = state[key];
  defineProperty(state, key, {
    get: () => value,
    set(next: State[Key]) {
      value = next;
      for (const one of waiting) one(next);
    },
  });
}
