// A boundary's code runs in the middle of the app's, where a fault of Heddle's must do no harm.
import diagnostics = require('node:diagnostics_channel');
import { withoutAdvice } from '../system/guard.js';
import { causeOf, sayOnce } from '../system/messages.js';

const { subscribe, unsubscribe } = diagnostics;

/** A function that does this work with no advice, and never throws. */
export function safely<Args extends unknown[]>(work: (...args: Args) => void): (...args: Args) => void {
  return (...args) => {
    try {
      withoutAdvice(work, args);
    } catch (error) {
      sayOnce(
        `cannot record a request, query or outgoing call: ${causeOf(error)}`,
        'please report this as a fault of Heddle',
      );
    }
  };
}

/** Subscribes to diagnostics channels by their names. Gives the function that ends that. */
export function listenTo(channels: Readonly<Record<string, (message: never) => void>>): () => void {
  const listeners = Object.entries(channels).map(
    ([name, listener]) => [name, safely(listener as (message: unknown) => void)] as const,
  );
  for (const [name, listener] of listeners) subscribe(name, listener);
  return () => listeners.forEach(([name, listener]) => unsubscribe(name, listener));
}
