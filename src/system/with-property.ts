import { defineProperty, getOwnPropertyDescriptor } from './intrinsics.js';

/** Runs work while a property has another value, without running a setter. Where it is frozen, the work is not run. */
export function withProperty<Result>(
  holder: object,
  key: string,
  value: unknown,
  work: () => Result,
): Result | undefined {
  const previous = getOwnPropertyDescriptor(holder, key);
  if (!defineProperty(holder, key, { value, configurable: true, writable: true })) return undefined;
  try {
    return work();
  } finally {
    if (previous) defineProperty(holder, key, previous);
    else Reflect.deleteProperty(holder, key);
  }
}
