import { createWrapper, type Link } from '../advice/wrapper.js';
import type { AnyFunction } from '../system/intrinsics.js';
import { shared } from '../system/shared.js';
import { disguise, standFor, undisguise } from './disguise.js';
import { restoreUnwrap } from './shims.js';
import { isSameSlot, read, type Slot, wrap, write } from './slot.js';

/** A function, the slots known to hold it, and the one wrapper that they share. */
export interface Patch {
  readonly original: AnyFunction;
  readonly link: Link;
  /** The first is where it was defined. */
  readonly slots: Slot[];
  /** The instance whose field it is. */
  readonly instance?: unknown;
  /** Kept when it is taken off, so that a copy which the app holds stays equal to the one put on next. */
  wrapper: AnyFunction | undefined;
  isOn: boolean;
}

/**
 * What is left to do once a function is on top again. The agent and an attach may wrap the same method
 * and leave in either order.
 */
const whenUncovered = shared('when-uncovered', () => new WeakMap<object, () => void>());

export function currentOf(patch: Patch): AnyFunction {
  return patch.isOn ? patch.wrapper! : patch.original;
}

/** Puts the wrapper in each slot that holds the original. Tells whether all of those took it. */
export function putOn(patch: Patch): boolean {
  if (patch.wrapper) whenUncovered.delete(patch.wrapper);
  if (patch.isOn) return true;
  const { original } = patch;
  const isNew = !patch.wrapper;
  const wrapper = (patch.wrapper ??= createWrapper(original, patch.link, patch.instance));
  const slots = patch.slots.filter((slot) => read(slot) === original);
  const taken = slots.filter((slot, index) => (isNew && index === 0 ? wrap(slot, wrapper) : write(slot, wrapper)));
  if (taken.length < slots.length) {
    // Where one name gave the wrapper and another the original, the app could tell.
    for (const slot of taken) write(slot, original);
    return false;
  }
  disguise(wrapper, original);
  patch.isOn = true;
  if (slots.length < patch.slots.length)
    whenUncovered.set(original, () => patch.slots.forEach((slot) => addSlot(patch, slot)));
  return true;
}

/** Restores the original where the wrapper is still on top. Elsewhere the wrapper stays, and passes calls through. */
export function takeOff(patch: Patch): void {
  const { original, wrapper } = patch;
  if (!patch.isOn || !wrapper) return;
  const slots = patch.slots.filter((slot) => read(slot) === wrapper);
  // A frozen holder keeps the wrapper, so the others must too.
  if (slots.length === 0 || !slots.every((slot) => write(slot, original))) {
    for (const slot of slots) write(slot, wrapper);
    whenUncovered.set(wrapper, () => takeOff(patch));
    return;
  }
  undisguise(wrapper, original);
  restoreUnwrap(original);
  standFor(wrapper, original);
  patch.isOn = false;
  const resume = whenUncovered.get(original);
  whenUncovered.delete(original);
  resume?.();
}

/** Notes another slot that holds the function, and makes it agree with the others. */
export function addSlot(patch: Patch, slot: Slot): void {
  if (!patch.slots.some((known) => isSameSlot(known, slot))) patch.slots.push(slot);
  if (patch.isOn && read(slot) === patch.original) write(slot, patch.wrapper!);
}
