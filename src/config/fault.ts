import { printable } from '../system/messages.js';

const EXCERPT_WIDTH = 100;

/** A user's mistake in a configuration, a pointcut or an aspect module. It is printed without a stack trace. */
export class Fault extends Error {
  readonly details: readonly string[];

  constructor(message: string, ...details: (string | undefined)[]) {
    super(message);
    this.details = details.filter((detail) => detail !== undefined);
  }
}

/** Two lines: the text around an offset, and a caret under it. */
export function excerpt(text: string, at: number): string[] {
  const from = text.length <= EXCERPT_WIDTH ? 0 : Math.max(0, at - EXCERPT_WIDTH / 2);
  const show = (part: string): string => printable(part.replace(/\s/g, ' '));
  const before = (from > 0 ? '…' : '') + show(text.slice(from, at)).trimStart();
  const after = show(text.slice(at, from + EXCERPT_WIDTH)) + (text.length > from + EXCERPT_WIDTH ? '…' : '');
  return [(before + after).trimEnd(), `${' '.repeat(Array.from(before).length)}^`];
}
