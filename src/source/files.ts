import { readText, realpathSync, statSync } from '../system/intrinsics.js';
import { attempt } from './attempt.js';

export function isFile(file: string): boolean {
  return attempt(() => statSync(file, { throwIfNoEntry: false })?.isFile()) === true;
}

export function realPathOf(file: string): string {
  return attempt(() => realpathSync(file)) ?? file;
}

export function withoutByteOrderMark(text: string): string {
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

/** A regular file's text. A source map may name anything, and reading a pipe or a device would never end. */
export function readSource(file: string): string | undefined {
  const text = isFile(file) ? readText(file) : undefined;
  return text && withoutByteOrderMark(text);
}
