// Node hands what arrives to a stream's `push`. A getter of that name can act just before, and then leaves no frame
// beneath the app's listeners, as a wrapper would.
import { defineProperty, getOwnPropertyDescriptor, getPrototypeOf } from './intrinsics.js';
import { shared } from './shared.js';

type Listener = (stream: never) => void;

const listenersOf = shared('stream-input', () => new WeakMap<object, Listener[]>());
const { deleteProperty, get } = Reflect;

function addGetter(prototype: object): void {
  defineProperty(prototype, 'push', {
    configurable: true,
    get(this: never) {
      for (const listener of listenersOf.get(prototype) ?? []) listener(this);
      return get(getPrototypeOf(prototype)!, 'push', this);
    },
    set(this: object, value: unknown) {
      defineProperty(this, 'push', { value, writable: true, enumerable: true, configurable: true });
    },
  });
}

/** Tells a listener, which must not throw, before a stream of a class gets input. Gives the function that ends that. */
export function beforeInput<Stream extends object>(prototype: Stream, listener: (stream: Stream) => void): () => void {
  if (!getOwnPropertyDescriptor(prototype, 'push')) addGetter(prototype);
  listenersOf.set(prototype, [...(listenersOf.get(prototype) ?? []), listener]);
  return () => {
    const left = listenersOf.get(prototype)!.filter((other) => other !== listener);
    listenersOf.set(prototype, left);
    if (left.length === 0 && getOwnPropertyDescriptor(prototype, 'push')?.get) deleteProperty(prototype, 'push');
  };
}
