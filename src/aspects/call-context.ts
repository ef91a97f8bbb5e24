import asyncHooks = require('node:async_hooks');
import diagnostics = require('node:diagnostics_channel');
import type { ProceedingJoinPoint } from '../advice/aspect.js';
import { observeResult } from '../advice/outcome.js';
import type { Observer } from '../advice/outcome.js';
import { setTimeout } from '../system/intrinsics.js';

const { subscribe, unsubscribe } = diagnostics;
/** Node publishes on these in the context of the call that started the server. */
const SERVER_CHANNELS = ['http.server.request.start', 'net.server.socket'];

/** The `end` of a call that has none yet. */
export const RUNNING = -1;

export interface NestedCall {
  /** Whether it started a server that is in use. It then takes no more children, or all requests would be one tree. */
  isHost: boolean;
}

export interface CallTracker<Call extends NestedCall> extends Observer<Call> {
  /** Gives the new call, or nothing to pass it over. */
  begin(joinPoint: ProceedingJoinPoint, parent: Call | undefined): Call | undefined;
  /** A call has ended, and no other is on the stack. */
  readonly idle?: (() => void) | undefined;
  /** After `stop`: gives up what is held, until the next call. */
  release?(): void;
}

export interface CallContext {
  start(): void;
  around(joinPoint: ProceedingJoinPoint): unknown;
  stop(): void;
}

/** Tells a tracker of each call and its parent, across `await`, timers and callbacks. */
export function createCallContext<Call extends NestedCall>(tracker: CallTracker<Call>): CallContext {
  const storage = new asyncHooks.AsyncLocalStorage<Call | undefined>();
  /** Calls whose end overflowed the stack, to be told again further up. So a tracker may hear of an end twice. */
  const untold: Call[] = [];
  const untoldOutcomes: unknown[] = [];
  const untoldThrows: boolean[] = [];
  let told = 0;
  let depth = 0;
  let isStopped = false;
  let isReleaseDue = false;

  function markHost(): void {
    const host = storage.getStore();
    if (host !== undefined) host.isHost = true;
  }

  function tellUntold(): void {
    for (; told < untold.length; told++) {
      if (untoldThrows[told]) tracker.threw(untold[told]!, untoldOutcomes[told]);
      else tracker.returned(untold[told]!, untoldOutcomes[told]);
    }
    told = untold.length = untoldOutcomes.length = 0;
  }

  /** An enabled storage slows each promise of the app. It is disabled a turn later, as exit handlers may make calls. */
  function releaseSoon(): void {
    if (isReleaseDue) return;
    isReleaseDue = true;
    setTimeout(() => {
      isReleaseDue = false;
      storage.disable();
      tracker.release?.();
    }, 0).unref();
  }

  function afterEnd(): void {
    if (depth === 0) tracker.idle?.();
    if (isStopped) releaseSoon();
  }

  const observer: Observer<Call> = {
    returned(call, result) {
      if (untold.length > 0) tellUntold();
      tracker.returned(call, result);
      afterEnd();
    },
    threw(call, error) {
      if (untold.length > 0) tellUntold();
      tracker.threw(call, error);
      afterEnd();
    },
  };

  return {
    start() {
      for (const channel of SERVER_CHANNELS) subscribe(channel, markHost);
    },
    around(joinPoint) {
      const outer = storage.getStore();
      const call = tracker.begin(joinPoint, outer !== undefined && outer.isHost ? undefined : outer);
      if (call === undefined) return joinPoint.proceed();
      let outcome: unknown;
      let hasThrown = false;
      depth++;
      try {
        // As `storage.run` does, but with two frames fewer in the app's stack traces.
        storage.enterWith(call);
        outcome = joinPoint.proceed();
      } catch (error) {
        outcome = error;
        hasThrown = true;
      }
      depth--;
      try {
        storage.enterWith(outer);
        if (!hasThrown) return observeResult(joinPoint, outcome, observer, call);
        observer.threw(call, outcome);
      } catch {
        // Here even a call of `push`, or an object literal, would overflow again.
        untoldOutcomes[untold.length] = outcome;
        untoldThrows[untold.length] = hasThrown;
        untold[untold.length] = call;
      }
      if (hasThrown) throw outcome;
      return outcome;
    },
    stop() {
      isStopped = true;
      for (const channel of SERVER_CHANNELS) unsubscribe(channel, markHost);
      if (untold.length > 0) tellUntold();
      releaseSoon();
    },
  };
}
