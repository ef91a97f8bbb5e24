// Text from the app, as the page holds it.
import { dirname, isAbsolute, relative } from 'node:path';
import { parseError } from '../../recording/call-values.js';
import type { Thread } from '../../recording/recording.js';
import { printable } from '../../system/messages.js';
import { shortened } from '../call-text.js';

/** More than a recorded error has, and than any usual statement. */
const MAX_TEXT_LENGTH = 2000;

export function lineOf(text: string, length: number = MAX_TEXT_LENGTH): string {
  return printable(shortened(text, length));
}

/** Keeps the error's line breaks. */
export function errorOf(outcome: string | undefined): string {
  const { name, message } = parseError(outcome);
  const text = shortened(message === '' ? name : `${name}: ${message}`, MAX_TEXT_LENGTH);
  return text.split(/\r?\n/).map(printable).join('\n');
}

export type PlaceOf = (file: string | null | undefined, line?: number | null | undefined) => string;

function isOutside(path: string): boolean {
  return path.startsWith('..') || isAbsolute(path);
}

/** Writes `file:line`, from the folder that holds the working directories of all threads. */
export function createPlaceFormat(threads: readonly Thread[]): PlaceOf {
  const folders = threads.map(({ cwd }) => cwd).filter(isAbsolute);
  let base = folders[0];
  for (const folder of folders) {
    while (isOutside(relative(base!, folder)) && dirname(base!) !== base) base = dirname(base!);
  }
  return (file, line) => {
    if (!file) return '';
    const inside = base !== undefined && isAbsolute(file) ? relative(base, file) : file;
    return lineOf(isOutside(inside) ? file : inside) + (line ? `:${line}` : '');
  };
}
