// `source-map-support` looks a stack's columns up in the map on disk, which knows nothing of the edit. In minified
// code a wrong column is a wrong line. So it is shown the columns of the text as written.
import url = require('node:url');
import { lineStartsOf } from '../source/lines.js';
import { unedited } from '../source/marks.js';
import { type AnyFunction, apply, getPrototypeOf, ownKeys, ownValue } from '../system/intrinsics.js';

type Format = NonNullable<typeof Error.prepareStackTrace>;

/** `codeOf` gives the text that an edited file runs as. `exports` are those of the package, which has just loaded. */
export function correctColumns(exports: { install?: AnyFunction }, codeOf: (file: string) => string | undefined): void {
  const { install } = exports;
  if (typeof install !== 'function') return;
  const corrected = new WeakSet<Format>();
  exports.install = function (...args) {
    const result = apply(install, this, args);
    const format = ownValue(Error, 'prepareStackTrace') as Format | undefined;
    if (typeof format !== 'function' || corrected.has(format)) return result;
    Error.prepareStackTrace = (error, frames) =>
      format(
        error,
        frames.map((frame) => asWritten(frame, codeOf)),
      );
    corrected.add(Error.prepareStackTrace);
    return result;
  };
}

function asWritten(frame: NodeJS.CallSite, codeOf: (file: string) => string | undefined): NodeJS.CallSite {
  const [address, line, column] = [frame.getFileName(), frame.getLineNumber(), frame.getColumnNumber()];
  const code = address ? codeOf(address.startsWith('file:') ? url.fileURLToPath(address) : address) : undefined;
  if (code === undefined || line === null || column === null) return frame;
  const start = lineStartsOf(code, line)[line - 1] ?? 0;
  const written = unedited(code.slice(start, start + column - 1)).length + 1;
  // The package copies a frame's methods from its prototype.
  const methods = ownKeys(getPrototypeOf(frame)!).map((key) => [key, () => apply(Reflect.get(frame, key), frame, [])]);
  return Object.create({ ...Object.fromEntries(methods), getColumnNumber: () => written }) as NodeJS.CallSite;
}
