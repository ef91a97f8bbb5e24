// A runner looks a stack's positions up in its own source maps, to print code frames and to place inline snapshots.
// So it is shown the stack as it would be without Heddle.
import { lineStartsOf } from '../../source/lines.js';
import { writtenColumn } from '../../source/marks.js';
import { fileOfAddress } from '../../system/call-sites.js';
import { apply, ownValue } from '../../system/intrinsics.js';
import { isOwnFile } from '../../system/own-files.js';
import { withColumn } from '../stack-columns.js';
import type { RunnerEdits } from './edits.js';

type Format = NonNullable<typeof Error.prepareStackTrace>;

const corrected = new WeakSet<Format>();

/** A runner installs its `prepareStackTrace` before it loads a test file, so this is called for each module. */
export function correctFrames(holder: ErrorConstructor, edits: RunnerEdits): void {
  const format = ownValue(holder, 'prepareStackTrace') as Format | undefined;
  if (typeof format !== 'function' || corrected.has(format)) return;
  const correcting: Format = function (this: unknown, error, frames) {
    return apply(format, this, [error, frames.flatMap((frame) => asWritten(frame, edits))]);
  };
  corrected.add(correcting);
  Reflect.set(holder, 'prepareStackTrace', correcting);
}

function asWritten(frame: NodeJS.CallSite, edits: RunnerEdits): NodeJS.CallSite[] {
  const address = frame.getFileName() ?? '';
  if (isOwnFile(address)) return [];
  const edit = edits.get(fileOfAddress(address))?.at(-1);
  const [line, column] = [frame.getLineNumber(), frame.getColumnNumber()];
  if (!edit || line === null || column === null) return [frame];
  const before = 1 + (line === 1 ? edit.start + edit.columnOffset : 0);
  const lineStart = lineStartsOf(edit.text, line)[line - 1] ?? 0;
  const written = writtenColumn(edit.insertions, lineStart, column - before) + before;
  return [written === column ? frame : withColumn(frame, written)];
}
