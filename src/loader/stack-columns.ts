// `source-map-support` looks a stack's columns up in the map on disk, which knows nothing of the edit. In minified
// code a wrong column is a wrong line. So it is shown the columns of the text as written.
import { writtenTextOf } from '../patch/source-text.js';
import { lineStartsOf } from '../source/lines.js';
import { writtenColumn } from '../source/marks.js';
import { fileOfAddress } from '../system/call-sites.js';
import { type AnyFunction, apply, getPrototypeOf, ownKeys, ownValue } from '../system/intrinsics.js';
import type { Prepared } from './prepared.js';

type Format = NonNullable<typeof Error.prepareStackTrace>;

/** Gives what is known of a file that runs edited and has a source map. */
export type EditOf = (file: string) => Prepared | undefined;

const corrected = new WeakSet<Format>();

/** For the exports of the package, which the app may install at any time. */
export function correctOnInstall(exports: { install?: AnyFunction }, editOf: EditOf): void {
  const { install } = exports;
  if (typeof install !== 'function') return;
  exports.install = function (...args) {
    const result = apply(install, this, args);
    correctFormat(editOf);
    return result;
  };
}

/** For a copy that was installed before the agent, or from a bundle. It is known by a key that minifiers keep. */
export function correctInstalled(editOf: EditOf): void {
  const format = ownValue(Error, 'prepareStackTrace');
  if (typeof format === 'function' && writtenTextOf(format).includes('curPosition')) correctFormat(editOf);
}

function correctFormat(editOf: EditOf): void {
  const format = ownValue(Error, 'prepareStackTrace') as Format | undefined;
  if (typeof format !== 'function' || corrected.has(format)) return;
  Error.prepareStackTrace = (error, frames) =>
    format(
      error,
      frames.map((frame) => asWritten(frame, editOf)),
    );
  corrected.add(Error.prepareStackTrace);
}

function asWritten(frame: NodeJS.CallSite, editOf: EditOf): NodeJS.CallSite {
  const [address, line, column] = [frame.getFileName(), frame.getLineNumber(), frame.getColumnNumber()];
  const edit = address ? editOf(fileOfAddress(address)) : undefined;
  if (!edit?.instrumented || line === null || column === null) return frame;
  const lineStart = lineStartsOf(edit.text, line)[line - 1] ?? 0;
  return withColumn(frame, writtenColumn(edit.instrumented.insertions, lineStart, column - 1) + 1);
}

export function withColumn(frame: NodeJS.CallSite, column: number): NodeJS.CallSite {
  const toString = (): string => String(frame).replace(/\d+(?=\)?$)/, String(column));
  // The package copies a frame's methods from its prototype.
  const methods = ownKeys(getPrototypeOf(frame)!).map((key) => [key, () => apply(Reflect.get(frame, key), frame, [])]);
  return Object.create({ ...Object.fromEntries(methods), getColumnNumber: () => column, toString }) as NodeJS.CallSite;
}
