import type { NameTest } from './secret-names.js';
import { maskText } from './secret-text.js';

/** Secrets are looked for this far, so that one which begins in the part shown is seen whole. */
const SEARCHED_LENGTH = 1000;
/** Reading one character of a string built from pieces copies all of it. */
export const MAX_READ_LENGTH = 1_000_000;

/** The part of a text in which `boundedText` looks for secrets. */
export function searchedPart(text: string): string {
  return text.length > MAX_READ_LENGTH ? '' : text.slice(0, SEARCHED_LENGTH);
}

/** The start of a text, at most `limit` characters and an ellipsis, without secrets or any of the `known` ones. */
export function boundedText(text: string, limit: number, isSecret: NameTest, known: readonly string[] = []): string {
  if (text.length > MAX_READ_LENGTH) return `[String ${text.length} characters]`;
  const isCut = text.length > SEARCHED_LENGTH;
  const shown = maskText(isCut ? text.slice(0, SEARCHED_LENGTH) : text, isSecret, isCut, known);
  if (!isCut && shown.length <= limit) return shown;
  const start = shown.slice(0, limit).replace(/[\ud800-\udbff]$/, '');
  // Joining copies, whereas a slice would keep the whole text alive.
  return [start, '…'].join('');
}
