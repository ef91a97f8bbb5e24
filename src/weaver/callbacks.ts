// Whether a call has called its callback by its end could be seen only by replacing the callback. So the text decides.
import type { SourceMethod } from './program.js';

const CALLBACK_NAME = /^(callback|cb|done)$/;

/** Whether a function's last parameter is named as a callback, and is passed on, stored, or used in an inner function. */
export function mayCallBackLater({ row, source }: SourceMethod): boolean {
  const name = row.parameters?.at(-1);
  if (name === undefined || row.async || row.joinPoint === 'constructor' || !CALLBACK_NAME.test(name)) return false;
  const text = row.text ?? source.text.slice(row.head, row.end);
  const body = text.slice(text.search(`\\b${name}\\b`) + name.length).replace(/^[^{]*?=>/, '');
  if (new RegExp(`(?:[\\w$]\\(|[,:=])\\s*${name}\\s*[,;)}\\n]`).test(body)) return true;
  const inner = body.search(/=>|\bfunction\b/);
  return inner >= 0 && body.slice(inner).search(`\\b${name}\\b`) >= 0;
}
