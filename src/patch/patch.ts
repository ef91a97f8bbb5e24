import type { Link } from '../advice/shell.js';
import type { AnyFunction } from '../system/intrinsics.js';
import { shared } from '../system/shared.js';
import { disguise, removeLike, shellFor, undisguise } from './disguise.js';
import { restoreUnwrap } from './shims.js';
import { isSameSlot, read, type Slot, wrap, write } from './slot.js';

/** A function, the slots known to hold it, and the one shell that they share. */
export interface Patch {
  readonly original: AnyFunction;
  /** What the shell calls, if that is not the original. */
  readonly callee?: AnyFunction;
  readonly link: Link;
  /** The first is where it was defined. */
  readonly slots: Slot[];
  /** Kept when it is taken off, so that a copy which the app holds stays equal to the one put on next. */
  shell: AnyFunction | undefined;
  isOn: boolean;
}

/**
 * What is left to do once a function is on top again. The agent and an attach may wrap the same method
 * and leave in either order.
 */
const whenUncovered = shared('when-uncovered', () => new WeakMap<object, () => void>());

export function currentOf(patch: Patch): AnyFunction {
  return patch.isOn ? patch.shell! : patch.original;
}

/** Puts the shell in each slot that holds the original. Tells whether all of those took it. */
export function putOn(patch: Patch): boolean {
  if (patch.shell) whenUncovered.delete(patch.shell);
  if (patch.isOn) return true;
  const { original, callee, link } = patch;
  const isNew = !patch.shell;
  const shell = (patch.shell ??= shellFor(original, link, undefined, callee));
  const slots = patch.slots.filter((slot) => read(slot) === original);
  const taken = slots.filter((slot, index) => (isNew && index === 0 ? wrap(slot, shell) : write(slot, shell)));
  if (taken.length < slots.length) {
    // Where one name gave the shell and another the original, the app could tell.
    for (const slot of taken) write(slot, original);
    return false;
  }
  disguise(shell, original);
  patch.isOn = true;
  if (slots.length < patch.slots.length)
    whenUncovered.set(original, () => patch.slots.forEach((slot) => addSlot(patch, slot)));
  return true;
}

/** Restores the original where the shell is still on top. Elsewhere the shell stays, and passes calls through. */
export function takeOff(patch: Patch): void {
  const { original, shell } = patch;
  if (!patch.isOn || !shell) return;
  const slots = patch.slots.filter((slot) => read(slot) === shell);
  // A frozen holder keeps the shell, so the others must too.
  if (slots.length === 0 || !slots.every((slot) => write(slot, original))) {
    for (const slot of slots) write(slot, shell);
    whenUncovered.set(shell, () => takeOff(patch));
    return;
  }
  undisguise(shell, original);
  restoreUnwrap(original);
  removeLike(shell, original);
  patch.isOn = false;
  const resume = whenUncovered.get(original);
  whenUncovered.delete(original);
  resume?.();
}

/** Notes another slot that holds the function, and makes it agree with the others. */
export function addSlot(patch: Patch, slot: Slot): void {
  if (!patch.slots.some((known) => isSameSlot(known, slot))) patch.slots.push(slot);
  if (patch.isOn && read(slot) === patch.original) write(slot, patch.shell!);
}
