// A method that is given a callback last ends when it first calls that, with an error or else a result.
import { type AnyFunction, apply } from '../../system/intrinsics.js';
import { conclude, type OpenCall } from './open-call.js';

export function hasCallback(args: readonly unknown[]): boolean {
  return typeof args[args.length - 1] === 'function';
}

/** Gives the arguments for the method. As a proxy, the callback keeps its name, length and properties. */
export function followCallback(args: readonly unknown[], call: OpenCall): unknown[] {
  const inCaller = call.capture();
  const followed = new Proxy(args[args.length - 1] as AnyFunction, {
    apply(callback, target, given: unknown[]) {
      const hasFailed = Boolean(given[0]);
      const value = given[hasFailed ? 0 : 1];
      const outcome = conclude(call, value, hasFailed);
      const isReplaced = outcome.hasFailed && !(hasFailed && outcome.value === value);
      return inCaller(() => apply(callback, target, isReplaced ? [outcome.value] : given));
    },
  });
  return args.with(-1, followed);
}
