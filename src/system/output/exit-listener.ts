import EventEmitter = require('node:events');
import { defineProperty } from '../intrinsics.js';

/**
 * Has the listener run first at exit, since one of the app's may end the process, and last, since one may write.
 * Each further call moves it behind those that the app has added since.
 */
export function runAroundExit(listener: () => void): void {
  const listeners = process.listeners('exit');
  if (listeners.at(-1) === listener) return;
  if (listeners.includes(listener)) return void process.off('exit', listener).on('exit', listener);
  allowMoreListeners(2);
  process.prependListener('exit', listener).on('exit', listener);
}

let extraListeners = 0;

/**
 * Keeps Heddle's listeners from bringing on Node's warning of too many. `setMaxListeners` would fix the limit, and
 * the app could no longer raise it through `defaultMaxListeners`.
 */
function allowMoreListeners(count: number): void {
  const isFirst = extraListeners === 0;
  extraListeners += count;
  if (!isFirst) return;
  let appLimit = Reflect.get(process, '_maxListeners') as number | undefined;
  defineProperty(process, '_maxListeners', {
    get() {
      const limit = appLimit ?? EventEmitter.defaultMaxListeners;
      return limit === 0 ? 0 : limit + extraListeners;
    },
    set: (limit: number) => void (appLimit = limit),
  });
}
