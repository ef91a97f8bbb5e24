// A thenable, such as a query builder, starts when the app calls its `then`, and ends when that answers.
import { type AnyFunction, apply } from '../../system/intrinsics.js';
import { hasMethod } from '../later-results.js';
import { rethrow } from '../results.js';
import { Hooks } from './hooks.js';
import { conclude, type Follow, type OpenCall, within } from './open-call.js';

export const follow: Follow = (thenable, call) => {
  const hooks = new Hooks(thenable);
  const isHooked = hooks.add('then', (proceed, args) => start(proceed, args, call, hooks));
  if (isHooked) call.rest(thenable);
  return isHooked;
};

function start(then: (args: unknown[]) => unknown, args: unknown[], call: OpenCall, hooks: Hooks): unknown {
  const [resolved, rejected, ...rest] = args;
  const inCaller = call.capture();
  /** Whether `then` gives a promise, which takes the error where the app has no handler for it. */
  let isChained = true;
  const settle = (hasFailed: boolean) =>
    function (this: unknown, ...given: unknown[]): unknown {
      hooks.remove();
      const outcome = conclude(call, given[0], hasFailed);
      const handler = outcome.hasFailed ? rejected : resolved;
      const passed = Object.is(outcome.value, given[0]) ? given : [outcome.value];
      if (typeof handler === 'function') return inCaller(() => apply(handler as AnyFunction, this, passed));
      return outcome.hasFailed && isChained ? rethrow(outcome.value) : outcome.value;
    };
  try {
    const chained = within(call, () => then([settle(false), settle(true), ...rest]));
    isChained = hasMethod(chained, 'then');
    return chained;
  } catch (error) {
    hooks.remove();
    return rethrow(conclude(call, error, true).value);
  }
}
