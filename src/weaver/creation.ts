// What becomes of a function that an edited file has just made. Nobody holds it yet, so a shell can take its place.
import type { Link } from '../advice/shell.js';
import { Ready, wordsFor } from '../instrument/sites.js';
import { shellFor } from '../patch/disguise.js';
import { currentOf, type Patch } from '../patch/patch.js';
import { accessorSlot, follow, type Slot, write } from '../patch/slot.js';
import { originalOf } from '../patch/source-text.js';
import { mayNeedShell } from '../pointcut/selector.js';
import { keyOf } from '../source/functions/table.js';
import { taggedRow } from '../source/marks.js';
import {
  type AnyFunction,
  getOwnPropertyDescriptor,
  isObject,
  isProxy,
  ownKeys,
  sourceTextOf,
} from '../system/intrinsics.js';
import { type Candidate, matchesOf, needShell } from './candidate.js';
import type { EditedFile, Scope } from './loading.js';
import { addPatch, linkOf, reweaveTypes, safely } from './woven-file.js';

/** A script may do all its work while it loads. Past this many closures from one text, no more of them get a name. */
const MAX_UNNAMED = 10_000;

/** Where a function that has just been made is, or is about to be put. */
export interface Slots {
  /** It holds the function already. */
  readonly slot?: Slot | undefined;
  /** It will hold what the weaver gives back. */
  readonly destination?: Slot | undefined;
  /** Whether what replaces the function there while the file loads is a wrapper of it. */
  readonly isHome?: boolean;
}

const NO_SLOTS: Slots = {};

/** Gives what the app is to use for a function that has just been made. */
export function takeFunction(
  file: EditedFile,
  row: number,
  fn: AnyFunction,
  scope: Scope | undefined,
  instance: unknown,
  slots: Slots = NO_SLOTS,
): AnyFunction {
  const link = file.links[row] ?? safely(file, () => linkOf(file, row));
  if (link === undefined) return fn;
  const { repeats, joinPoint, owner } = file.table.rows[row]!;
  if (joinPoint === 'constructor') {
    safely(file, () => defineClass(file, fn, owner!));
    if (!repeats) file.loading?.walksAtEnd.set(link, (walk) => walk.class(fn, owner!));
    return fn;
  }
  if (!repeats) return safely(file, () => takeMethod(file, link.to, fn, slots)) ?? fn;

  const ready = file.ready[row]!;
  const { loading } = file;
  const isUnnamed =
    loading !== undefined &&
    (ready & Ready.Stored) !== 0 &&
    (loading.counts[row] = (loading.counts[row] ?? 0) + 1) <= MAX_UNNAMED;
  const isInline = file.inlines.has(row);
  const needsShell =
    (ready & Ready.Shell) !== 0 &&
    (link.to.needsShell ||
      (isUnnamed && methodsMayNeedShell(file, ready)) ||
      (isInline && handlerNeedsShell(file, row)));
  const own: Link | undefined = needsShell && isUnnamed ? { to: link.to } : undefined;
  const made = needsShell ? shellFor(fn, own ?? link, (ready & Ready.Instance) === 0 ? undefined : instance) : fn;
  if (!needsShell) link.to.hasCopies = true;
  else if (slots.slot) write(slots.slot, made);
  if (needsShell && loading && joinPoint === 'method') file.weaving.methodShells.add(made);
  if (isUnnamed) loading.unnamed.set(made, { row, original: fn, scope, link: own });
  if (isInline) file.inlines.set(row, made);
  return made;
}

/** A closure's name is not known yet, so it gets a shell if any rule might want one. */
function methodsMayNeedShell({ weaving, source }: EditedFile, ready: number): boolean {
  const hasProbe = (ready & Ready.Probe) !== 0;
  return weaving.rulesFor(source).some((rule) => rule.kinds.includes('method') && (!hasProbe || mayNeedShell(rule)));
}

/** The call may keep the inline function and also return it, so that needs its shell before the result is known. */
function handlerNeedsShell(file: EditedFile, inline: number): boolean {
  const { weaving, source, table, ready } = file;
  const handler = table.rows.findLast((row) => row.inline === inline)!;
  if (handler.name.startsWith('[')) return methodsMayNeedShell(file, ready[inline]!);
  const method = weaving.program.methodIn(source, handler);
  return (
    safely(file, () => needShell(matchesOf(method, weaving.rulesFor(source), weaving.environment), ready[inline]!)) ===
    true
  );
}

/** For a function that each run of the file makes once. A patch lets its shell come and go later. */
export function takeMethod(file: EditedFile, candidate: Candidate, fn: AnyFunction, slots: Slots): AnyFunction {
  const { slot, destination, isHome } = slots;
  // Each `case` of a `switch` hands over its declarations again.
  const known = file.weaving.patches.get(fn);
  if (known) return currentOf(known);
  file.loading?.paths.add(keyOf(candidate.row.path!));
  candidate.wasHandedOver = true;
  if (file.isLive) candidate.releasePatch();
  const patch = addPatch(file, candidate, fn, slot);
  if (destination) patch.slots.push(destination);
  if (isHome && (slot ?? destination)) addHome(file, candidate, patch, (slot ?? destination)!);
  file.loading?.walksAtEnd.set(candidate, (walk) => walk.value(currentOf(patch), candidate.row.path!));
  return currentOf(patch);
}

export function addHome({ loading }: EditedFile, candidate: Candidate, patch: Patch, slot: Slot): void {
  if (!loading || !patch.isOn) return;
  const home = { candidate, slot, outermost: patch };
  for (const word of wordsFor(candidate.row.path!)) {
    if (!loading.homes.get(word)?.push(home)) loading.homes.set(word, [home]);
  }
}

/** The property at `keys` of the variable that `root` gives, if that can be had without running the app's code. */
export function propertyOf(root: unknown, keys: readonly string[] | undefined): Slots {
  try {
    const holder = keys && follow((root as () => unknown)(), keys.slice(0, -1));
    return isObject(holder) ? { destination: { holder, key: keys!.at(-1)! }, isHome: true } : NO_SLOTS;
  } catch {
    // A variable that is not initialised yet, which the assignment is about to find out.
    return NO_SLOTS;
  }
}

/** Takes the methods, accessors and other tagged functions of an object or a class that has just been made. */
export function takeMembers(file: EditedFile, holder: object, rows: readonly number[], scope: Scope | undefined): void {
  const take = (fn: unknown, slot: () => Slot): void => {
    if (typeof fn !== 'function' || isProxy(fn) || isClass(fn) || originalOf(fn) || file.loading?.unnamed.has(fn))
      return;
    const row = taggedRow(sourceTextOf(fn), file.id, rows);
    if (row !== undefined) takeFunction(file, row, fn as AnyFunction, scope, undefined, { slot: slot(), isHome: true });
  };
  for (const key of ownKeys(holder)) {
    const { value, get, set } = getOwnPropertyDescriptor(holder, key)!;
    take(value, () => ({ holder, key }));
    take(get, () => accessorSlot(holder, key, 'get'));
    take(set, () => accessorSlot(holder, key, 'set'));
  }
}

/** The text of a class holds the tags of its members. */
function isClass(fn: object): boolean {
  return getOwnPropertyDescriptor(fn, 'prototype')?.writable === false;
}

/** Ties a class or constructor function to its type, which then knows its superclass. */
export function defineClass(file: EditedFile, constructor: object, name: string): void {
  const type = file.weaving.program.typeIn(file.source, name);
  const isFirst = type.superclass === undefined;
  file.classNames.set(constructor, name);
  file.weaving.types.define(constructor, type);
  // A class inside a function may be made after its file has been matched.
  if (isFirst && file.isMatched) reweaveTypes(file, new Set([type]));
}
