// Makes `toString()` give the text as written, for wrappers and for whatever the exposing edit touched.
import { applyEdits, type Edit } from '../source/edits.js';
import { HAND_OVER } from '../source/exposing-edit.js';
import { defineProperty, sourceTextOf } from '../system/intrinsics.js';

interface EditedText {
  readonly text: string;
  readonly edits: readonly Edit[];
}

const originals = new WeakMap<object, object>();
const editedTexts = new Map<number, EditedText>();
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

function unedited(text: string): string {
  const fileId = /\$heddle\((-?\d+),\d+,/.exec(text)?.[1];
  const file = fileId === undefined ? undefined : editedTexts.get(Number(fileId));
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
  const previous = Function.prototype.toString;
  const { toString } = {
    toString(this: object): string {
      const original = originals.get(this);
      const text = original ? toString.call(original) : previous.call(this);
      return !original && text.includes(HAND_OVER) ? unedited(text) : text;
    },
  };
  originals.set(toString, previous);
  defineProperty(Function.prototype, 'toString', { value: toString });
}
