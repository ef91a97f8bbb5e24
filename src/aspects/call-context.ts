import asyncHooks = require('node:async_hooks');
import diagnostics = require('node:diagnostics_channel');
import { endWaitingCalls, isIdle } from '../advice/observation.js';
import type { Execution, Observer } from '../advice/observer.js';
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

export interface CallTracker<Call extends NestedCall> extends Pick<Observer<Call>, 'prepare' | 'end'> {
  /** Gives the new call, or nothing to pass it over. */
  begin(execution: Execution, parent: Call | undefined): Call | undefined;
  /** A call has ended, and no other is on the stack. */
  readonly idle?: (() => void) | undefined;
  /** After `stop`: gives up what is held, until the next call. */
  release?(): void;
}

export interface CallContext {
  readonly observer: Observer;
  start(): void;
  stop(): void;
}

/** Tells a tracker of each call and its parent, across `await`, timers and callbacks. */
export function createCallContext<Call extends NestedCall>(tracker: CallTracker<Call>): CallContext {
  const storage = new asyncHooks.AsyncLocalStorage<Call | undefined>();
  let isStopped = false;
  let isReleaseDue = false;

  function markHost(): void {
    const host = storage.getStore();
    if (host !== undefined) host.isHost = true;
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

  const observer: Observer<Call, Call | undefined> = {
    prepare: tracker.prepare,
    begin(execution) {
      const outer = storage.getStore();
      return tracker.begin(execution, outer !== undefined && outer.isHost ? undefined : outer);
    },
    enter(call) {
      const outer = storage.getStore();
      if (outer !== call) storage.enterWith(call);
      return outer;
    },
    exit: (outer) => storage.enterWith(outer),
    end(call, outcome, hasThrown, time) {
      tracker.end(call, outcome, hasThrown, time);
      if (tracker.idle !== undefined && isIdle()) tracker.idle();
      if (isStopped) releaseSoon();
    },
  };

  return {
    observer,
    start() {
      for (const channel of SERVER_CHANNELS) subscribe(channel, markHost);
    },
    stop() {
      endWaitingCalls();
      isStopped = true;
      for (const channel of SERVER_CHANNELS) unsubscribe(channel, markHost);
      releaseSoon();
    },
  };
}
