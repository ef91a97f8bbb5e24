// Runs a call whose entry has `completion`, and ends it when its work ends.
import type { CompletionKind } from '../../config/description.js';
import { OBSERVERS_GUARD } from '../../system/guard.js';
import { getPrototypeOf, isNativePromise, isProxy, whenSettled } from '../../system/intrinsics.js';
import { boundBy, type Completion, type Invoke } from '../advisor.js';
import { hasMethod, isCollectionIterator, laterKindOf, type ResultKind } from '../later-results.js';
import { type Ending, type Observation, observe, type Watch } from '../observation.js';
import { IDLE } from '../probe.js';
import { thenGive, thenThrow } from '../results.js';
import { followCallback, hasCallback } from './callback.js';
import type * as Iterators from './iterator.js';
import type * as Observables from './observable.js';
import { ObservedCall } from './observed-call.js';
import type { Follow, OpenCall } from './open-call.js';
import { derive, promising } from './promise.js';
import { followShared } from './shared-results.js';
import type * as Streams from './stream.js';
import type * as Thenables from './thenable.js';

const ASYNC_GENERATOR: unknown = getPrototypeOf(async function* () {});

const FOLLOWERS: Record<ResultKind, () => Follow> = {
  thenable: () => (require('./thenable.js') as typeof Thenables).follow,
  iterator: () => (require('./iterator.js') as typeof Iterators).follow,
  observable: () => (require('./observable.js') as typeof Observables).follow,
  stream: () => (require('./stream.js') as typeof Streams).follow,
};

/** Where an entry says that its methods return such things, weaker signs are enough than for a mark. */
function kindOf(result: object): ResultKind | undefined {
  const kind = laterKindOf(result);
  if (kind !== undefined) return kind;
  if (hasMethod(result, 'pipe') && hasMethod(result, 'emit')) return 'stream';
  return hasMethod(result, 'next') && !isCollectionIterator(result) ? 'iterator' : undefined;
}

function nothing(): void {}

export function createCompletion(kinds: readonly CompletionKind[]): Completion {
  const hasPromise = kinds.includes('promise');
  const takesCallback = (args: readonly unknown[]): boolean => kinds.includes('callback') && hasCallback(args);
  const followers = new Map<string | undefined, Follow>();
  for (const kind of kinds) if (kind !== 'promise' && kind !== 'callback') followers.set(kind, FOLLOWERS[kind]());

  /** The method has given its result, at once or through a promise. */
  function returned(call: OpenCall, result: unknown, canWait: boolean): unknown {
    const mayFollow = followers.size > 0 && typeof result === 'object' && result !== null && !isProxy(result);
    const follow = mayFollow && followers.get(kindOf(result));
    return follow && followShared(follow, result, call) ? result : thenGive(call.end(result, false, canWait), result);
  }

  function run(call: OpenCall, ending: Ending, next: Invoke, ...[fn, target, args]: Parameters<Invoke>): unknown {
    const isAsync = ending === 'derived';
    const isCalledBack = takesCallback(args);
    const passed = isCalledBack ? followCallback(args, call) : args;
    let result: unknown;
    call.enter();
    try {
      result = next(fn, target, passed);
    } catch (error) {
      call.leave();
      return thenThrow(call.end(error, true, isAsync), error);
    }
    call.leave();
    if (!isNativePromise(result)) return isCalledBack ? result : returned(call, result, isAsync);
    if (isAsync || hasPromise) {
      return derive(
        result,
        (value) => (isCalledBack ? value : returned(call, value, true)),
        (error) => thenThrow(call.end(error, true, true), error),
      );
    }
    if (isCalledBack) return result;
    // The entry says nothing of this promise, so it is treated as without `completion`.
    if (ending === 'callback') return thenGive(call.end(result, false), result);
    void whenSettled(
      result,
      (value) => call.end(value, false),
      (error) => call.end(error, true),
    );
    return result;
  }

  return {
    awaitsBefore: hasPromise,
    promising: hasPromise && kinds.every((kind) => kind === 'promise' || kind === 'thenable') ? promising : undefined,
    advise(finish, isAsync, next, fn, target, args) {
      let isOver = false;
      const call: OpenCall = {
        enter: nothing,
        leave: nothing,
        rest: nothing,
        capture: () => (work) => work(),
        end(outcome, hasFailed, canWait = false) {
          if (isOver) return undefined;
          isOver = true;
          return finish(hasFailed, outcome, canWait);
        },
      };
      return run(call, isAsync ? 'derived' : 'plain', next, fn, target, args);
    },
    observe(next, watch, test) {
      // Its running time cannot be measured, as that of an `async` method in a shell cannot.
      const unmeasured: Watch = { ...watch, ending: 'derived' };
      return (fn, target, args) => {
        if (OBSERVERS_GUARD.isRaised || (test && !boundBy(test, target, args))) return next(fn, target, args);
        const probe = observe(takesCallback(args) || getPrototypeOf(fn) === ASYNC_GENERATOR ? unmeasured : watch, args);
        if (probe === IDLE) return next(fn, target, args);
        return run(new ObservedCall(probe as Observation), watch.ending, next, fn, target, args);
      };
    },
  };
}
