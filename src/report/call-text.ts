// A recorded call's values as one printable line each.
import { parseArgs, parseError, parseJson } from '../recording/call-values.js';
import { printable } from '../system/messages.js';
import { formatValue } from '../values/format.js';

export function formatArgs(args: string): string {
  return parseArgs(args).map(formatValue).join(', ');
}

export function formatResult(result: string): string {
  return formatValue(parseJson(result));
}

export function formatError(error: string | undefined): string {
  const { name, message } = parseError(error);
  return printable(message === '' ? name : `${name}: ${message}`);
}

/** Never cuts a character in two. */
export function shortened(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…`;
}
