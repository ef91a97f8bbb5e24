// An iterator ends when it is done or throws, or when its consumer leaves it. Its result is its return value.
import { inheritedData, isNativePromise, isObject, isProxy, ownValue, whenSettled } from '../../system/intrinsics.js';
import { resolvedPromise } from '../../system/realms.js';
import { hasMethod } from '../later-results.js';
import { thenGive, thenThrow } from '../results.js';
import { type Hook, Hooks } from './hooks.js';
import { type Follow, type OpenCall, within } from './open-call.js';

export const follow: Follow = (result, call) => {
  const isAsync = hasMethod(result, Symbol.asyncIterator);
  const isHooked = isAsync && !isOwnIterator(result) ? hookIterable(result, call) : hookIterator(result, call, isAsync);
  if (isHooked) call.rest(result);
  return isHooked;
};

/** A database's cursor has a `next` too, but that gives rows, and `for await` gets another object from it. */
function isOwnIterator(result: object): boolean {
  return hasMethod(result, 'next') && (hasMethod(result, 'return') || ownValue(result, 'next') !== undefined);
}

function hookIterable(iterable: object, call: OpenCall): boolean {
  const hooks = new Hooks(iterable);
  return hooks.add(Symbol.asyncIterator, (proceed, args) => {
    hooks.remove();
    let iterator: unknown;
    try {
      iterator = within(call, () => proceed(args));
    } catch (error) {
      return thenThrow(call.end(error, true), error);
    }
    if (isObject(iterator) && !isProxy(iterator) && hookIterator(iterator, call, true)) call.rest(iterable);
    else void call.end(iterable, false);
    return iterator;
  });
}

function hookIterator(iterator: object, call: OpenCall, isAsync: boolean): boolean {
  const hooks = new Hooks(iterator);

  function failed(error: unknown): unknown {
    hooks.remove();
    return thenThrow(call.end(error, true), error);
  }

  function stepped(step: unknown, isLeaving: boolean): unknown {
    // After `return()`, a generator goes on only if its `finally` yields.
    const done = isObject(step) ? inheritedData(step, 'done') : true;
    if (!(done ?? isLeaving)) return (call.rest(iterator), step);
    hooks.remove();
    return thenGive(call.end(inheritedData(step, 'value'), false), step);
  }

  const stepping =
    (isLeaving: boolean): Hook =>
    (proceed, args) => {
      let step: unknown;
      try {
        step = within(call, () => proceed(args));
      } catch (error) {
        return failed(error);
      }
      if (!isNativePromise(step) && !(isAsync && hasMethod(step, 'then'))) return stepped(step, isLeaving);
      return whenSettled(resolvedPromise(step), (settled) => stepped(settled, isLeaving), failed);
    };

  if (!hooks.add('next', stepping(false))) return false;
  hooks.add('throw', stepping(false));
  // Without a `return`, a loop that is left early would tell nobody.
  hooks.add('return', stepping(true), (value) => ({ value, done: true }));
  return true;
}
