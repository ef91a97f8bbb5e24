import asyncHooks = require('node:async_hooks');
import diagnostics = require('node:diagnostics_channel');
import net = require('node:net');
import { endWaitingCalls, isIdle } from '../advice/observation.js';
import type { Execution, Observer } from '../advice/observer.js';
import { setTimeout } from '../system/intrinsics.js';
import { beforeInput } from '../system/stream-input.js';
import { createStopwatch, type RunningCall, type TurnListener } from './running-time.js';

const { subscribe, unsubscribe } = diagnostics;
/** Node publishes on these in the context of the call that started the server. */
const SERVER_CHANNELS = ['http.server.request.start', 'net.server.socket'];

/** The `end` of a call that has none yet. */
export const RUNNING = -1;

export interface NestedCall extends RunningCall {
  /** Whether it started a server that is in use. It then takes no more children, or all requests would be one tree. */
  isHost: boolean;
}

export interface CallTracker<Call extends NestedCall> extends Pick<
  Observer<Call>,
  'prepare' | 'hasMuted' | 'noteCallback' | 'end'
> {
  /** Gives the new call, or nothing to pass it over. */
  begin(execution: Execution, parent: Call | undefined): Call | undefined;
  /** Whether a call is a request. One may come before the next on its connection, but has started no server. */
  isRequest?(call: Call): boolean;
  readonly onTurn?: TurnListener<Call> | undefined;
  /** A call has ended, and no other is on the stack. */
  readonly idle?: (() => void) | undefined;
  /** After `stop`: gives up what is held, until the next call. */
  release?(): void;
}

export interface CallContext<Call> {
  readonly observer: Observer;
  /** The parent of what begins now. */
  current(): Call | undefined;
  /** Makes a call the parent of what begins in the rest of this callback. */
  enter(call: Call | undefined): void;
  start(): void;
  stop(): void;
}

/** Tells a tracker of each call and its parent, across `await`, timers and callbacks. */
export function createCallContext<Call extends NestedCall>(tracker: CallTracker<Call>): CallContext<Call> {
  const storage = new asyncHooks.AsyncLocalStorage<Call | undefined>();
  let isStopped = false;
  let isReleaseDue = false;
  let stopInput: (() => void) | undefined;
  const { run, pause } = createStopwatch(tracker.onTurn);

  function markHost(): void {
    const host = storage.getStore();
    if (host !== undefined && !tracker.isRequest?.(host)) host.isHost = true;
  }

  function current(): Call | undefined {
    const call = storage.getStore();
    return call !== undefined && call.isHost ? undefined : call;
  }

  function enter(call: Call | undefined): void {
    if (storage.getStore() !== call) storage.enterWith(call);
    if (isStopped) releaseSoon();
  }

  /** A connection keeps the context of the call that opened it, while its answers may be for any later call. */
  function leaveOnAnswer(socket: net.Socket): void {
    if (storage.getStore() !== undefined && socket.bytesWritten > 0) storage.enterWith(undefined);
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
    hasMuted: tracker.hasMuted,
    noteCallback: tracker.noteCallback,
    begin: (execution) => tracker.begin(execution, current()),
    run,
    pause,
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
    current,
    enter,
    start() {
      stopInput = beforeInput(net.Socket.prototype, leaveOnAnswer);
      for (const channel of SERVER_CHANNELS) subscribe(channel, markHost);
    },
    stop() {
      endWaitingCalls();
      isStopped = true;
      stopInput?.();
      for (const channel of SERVER_CHANNELS) unsubscribe(channel, markHost);
      releaseSoon();
    },
  };
}
