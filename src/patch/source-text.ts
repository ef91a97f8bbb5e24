// Makes `toString()` give the text as written, for shells and for whatever an edit has touched.
import { unedited } from '../source/marks.js';
import { Holder } from '../system/hidden-field.js';
import { defineProperty, isObject, sourceTextOf } from '../system/intrinsics.js';
import { shared } from '../system/shared.js';

/** As a `WeakMap` from shells to their originals would, at a tenth of the cost for each shell. */
class Stamp extends Holder {
  readonly #original: object;

  constructor(shell: object, original: object) {
    super(shell);
    this.#original = original;
  }

  static originalOf(value: unknown): object | undefined {
    return isObject(value) && #original in value ? (value as Stamp).#original : undefined;
  }
}

/** The shells of an attach and of the agent may stand on each other, so one `toString` serves both. */
const common = shared('function-texts', () => ({ Stamp, replacement: undefined as object | undefined, users: 0 }));
let isInstalled = false;

/** For a shell of any copy of Heddle, the function that it stands for. */
export const originalOf: (value: unknown) => object | undefined = common.Stamp.originalOf;

/** Once for each shell. */
export function showTextOf(original: object, shell: object): void {
  replaceToString();
  void new common.Stamp(shell, original);
}

export function writtenTextOf(fn: object): string {
  const original = originalOf(fn);
  return original ? writtenTextOf(original) : unedited(sourceTextOf(fn));
}

/** An own `toString` on each shell would show among its keys, and `Function.prototype.toString.call` would pass it by. */
export function replaceToString(): void {
  if (isInstalled) return;
  isInstalled = true;
  common.users++;
  common.replacement ??= replaceToStringOf(Function.prototype);
}

/** For the `Function.prototype` of any realm. Gives the replacement. */
export function replaceToStringOf(prototype: object): object {
  const previous = prototype.toString;
  const { toString } = {
    toString(this: object): string {
      const original = originalOf(this);
      return original ? toString.call(original) : unedited(previous.call(this));
    },
  };
  void new common.Stamp(toString, previous);
  Reflect.setPrototypeOf(toString, prototype);
  defineProperty(prototype, 'toString', { value: toString });
  return toString;
}

/** For a copy of Heddle that has no shell left. The last one puts `toString` back, if ours is still on top. */
export function releaseToString(): void {
  if (!isInstalled) return;
  isInstalled = false;
  if (--common.users > 0 || Function.prototype.toString !== common.replacement) return;
  defineProperty(Function.prototype, 'toString', { value: originalOf(common.replacement) });
  common.replacement = undefined;
}
