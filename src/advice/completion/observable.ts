// An observable ends when a subscription to it completes, fails or is given up. Its result is its last value.
import { type AnyFunction, apply, isObject, isProxy } from '../../system/intrinsics.js';
import { hasMethod } from '../later-results.js';
import { rethrow } from '../results.js';
import { Hooks } from './hooks.js';
import { conclude, endAside, type Follow, type OpenCall, within } from './open-call.js';

const SIGNALS = ['next', 'error', 'complete'] as const;

type Signal = (typeof SIGNALS)[number];
type Send = (signal: Signal, args: unknown[]) => unknown;

export const follow: Follow = (observable, call) => {
  const hooks = new Hooks(observable);
  const isHooked = hooks.add('subscribe', (proceed, args) => {
    // Such as `subscribe('news', listener)` of a message bus.
    if (args[0] !== undefined && args[0] !== null && !isObject(args[0])) return proceed(args);
    return subscribe(proceed, args, call, hooks);
  });
  if (isHooked) call.rest(observable);
  return isHooked;
};

function subscribe(proceed: (args: unknown[]) => unknown, args: unknown[], call: OpenCall, hooks: Hooks): unknown {
  const inSubscriber = call.capture();
  let last: unknown;

  const relay =
    (send: Send): Send =>
    (signal, given) => {
      if (signal === 'next') {
        last = given[0];
        return inSubscriber(() => send(signal, given));
      }
      hooks.remove();
      const { value, hasFailed } = conclude(call, signal === 'error' ? given[0] : last, signal === 'error');
      return inSubscriber(() => (hasFailed ? send('error', [value]) : send(signal, given)));
    };
  function unsubscribed(): void {
    hooks.remove();
    void endAside(call, last, false);
  }

  const passed = isRxSubscription(args[0]) ? hookSubscriber(args, relay) : replaceObserver(args, relay);
  try {
    return watchSubscription(
      within(call, () => proceed(passed)),
      unsubscribed,
    );
  } catch (error) {
    hooks.remove();
    return rethrow(conclude(call, error, true).value);
  }
}

function isRxSubscription(value: unknown): value is { add(teardown: () => void): void } {
  return hasMethod(value, 'add') && hasMethod(value, 'unsubscribe');
}

/** An operator of RxJS stops its source through the very subscriber that it has passed, so that must stay. */
function hookSubscriber(args: unknown[], relay: (send: Send) => Send): unknown[] {
  const subscriber = args[0] as Record<Signal, AnyFunction>;
  const methods = { next: subscriber.next, error: subscriber.error, complete: subscriber.complete };
  const send = relay((signal, given) => apply(methods[signal], subscriber, given));
  const hooks = new Hooks(subscriber);
  for (const signal of SIGNALS) hooks.add(signal, (_, given) => send(signal, given));
  return args;
}

/** Keeps the form of the arguments: three functions, or one object. */
function replaceObserver(args: unknown[], relay: (send: Send) => Send): unknown[] {
  const observer = typeof args[0] === 'object' ? (args[0] as Partial<Record<Signal, unknown>> | null) : null;
  const send = relay((signal, given) => {
    const handler = observer ? observer[signal] : args[SIGNALS.indexOf(signal)];
    if (typeof handler === 'function') return apply(handler, observer ?? undefined, given);
    // The library reports what a handler throws, as it reports an error that has no handler.
    return signal === 'error' ? rethrow(given[0]) : undefined;
  });
  const [next, error, complete] = SIGNALS.map(
    (signal) =>
      (...given: unknown[]) =>
        send(signal, given),
  );
  return observer ? [{ __proto__: observer, next, error, complete }, ...args.slice(1)] : [next, error, complete];
}

function watchSubscription(subscription: unknown, unsubscribed: () => void): unknown {
  const leave = (proceed: (args: unknown[]) => unknown, args: unknown[]): unknown => {
    try {
      return proceed(args);
    } finally {
      unsubscribed();
    }
  };
  if (typeof subscription === 'function') {
    return new Proxy(subscription, {
      apply: (unsubscribe, target, args: unknown[]) => leave((given) => apply(unsubscribe, target, given), args),
    });
  }
  if (isRxSubscription(subscription)) subscription.add(unsubscribed);
  else if (isObject(subscription) && !isProxy(subscription)) new Hooks(subscription).add('unsubscribe', leave);
  return subscription;
}
