// Makes `toString()` give the text as written, for wrappers and for whatever the exposing edit touched.
import { applyEdits, type Edit } from '../source/edits.js';
import { HAND_OVER } from '../source/exposing-edit.js';
import { defineProperty, sourceTextOf } from '../system/intrinsics.js';
import { shared } from '../system/shared.js';

interface EditedText {
  readonly text: string;
  readonly edits: readonly Edit[];
}

/** The wrappers of an attach and of the agent may stand on each other, so one `toString` serves both. */
const common = shared('source-text', () => ({
  originals: new WeakMap<object, object>(),
  editedTexts: new Map<number, EditedText>(),
  replacement: undefined as object | undefined,
  users: 0,
}));
const { originals, editedTexts } = common;
let isInstalled = false;

export function showTextOf(original: object, wrapper: object): void {
  install();
  originals.set(wrapper, original);
}

export function hideEdits(fileId: number, edited: EditedText): void {
  install();
  editedTexts.set(fileId, edited);
}

export function writtenTextOf(fn: object): string {
  const original = originals.get(fn);
  if (original) return writtenTextOf(original);
  const text = sourceTextOf(fn);
  return text.includes(HAND_OVER) ? unedited(text) : text;
}

/** The edited file that a piece of running code is from. */
export function editedTextOf(code: string): EditedText | undefined {
  const fileId = /\$heddle\((-?\d+),\d+,/.exec(code)?.[1];
  return fileId === undefined ? undefined : editedTexts.get(Number(fileId));
}

/** For a copy of Heddle that has no wrapper left. The last one puts `toString` back, if ours is still on top. */
export function releaseToString(): void {
  if (!isInstalled) return;
  isInstalled = false;
  if (--common.users > 0 || Function.prototype.toString !== common.replacement) return;
  defineProperty(Function.prototype, 'toString', { value: originals.get(common.replacement) });
  common.replacement = undefined;
}

function unedited(text: string): string {
  const file = editedTextOf(text);
  if (!file) return text.replace(/ \$heddle_default|(?<=^[^(]*#[^(]+)\$heddle/, '');
  const edited = applyEdits(file.text, file.edits);
  // Stripping types changes the text but not its offsets, so it is placed by its first edit.
  const mark = /\$heddle\(-?\d+,\d+,/.exec(text)!;
  const start = edited.indexOf(mark[0]) - mark.index;
  let written = '';
  let from = 0;
  let growth = 0;
  for (const { at, removed, text: added } of file.edits) {
    const offset = at + growth - start;
    growth += added.length - removed;
    if (offset < 0 || offset >= text.length || !text.startsWith(added, offset)) continue;
    written += text.slice(from, offset) + file.text.slice(at, at + removed);
    from = offset + added.length;
  }
  return written + text.slice(from);
}

/** An own `toString` on each wrapper would show among its keys, and `Function.prototype.toString.call` would pass it by. */
function install(): void {
  if (isInstalled) return;
  isInstalled = true;
  common.users++;
  if (common.replacement) return;
  const previous = Function.prototype.toString;
  const { toString } = {
    toString(this: object): string {
      const original = originals.get(this);
      const text = original ? toString.call(original) : previous.call(this);
      return !original && text.includes(HAND_OVER) ? unedited(text) : text;
    },
  };
  originals.set(toString, previous);
  common.replacement = toString;
  defineProperty(Function.prototype, 'toString', { value: toString });
}
