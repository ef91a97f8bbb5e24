import { concealed } from './concealed.js';
import { writeStderr } from './stderr.js';
import { mark } from './threads.js';

// oxlint-disable-next-line no-control-regex
const UNPRINTABLE = /[\u0000-\u001f\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

/** Keeps text from the app on one line and from steering a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function formatMessage(headline: string, details: readonly string[] = []): string {
  return (
    [`heddle: ${concealed(headline)}`, ...details.map((detail) => `  ${concealed(detail)}`)].map(printable).join('\n') +
    '\n'
  );
}

/** Prints `heddle: headline` on stderr, and each detail indented on a line of its own. */
export function say(headline: string, ...details: string[]): void {
  writeStderr(formatMessage(headline, details), true);
}

const said = new Set<string>();

/** Once for the whole process. */
export function sayOnce(headline: string, ...details: string[]): void {
  if (said.has(headline)) return;
  said.add(headline);
  if (mark(headline)) say(headline, ...details);
}

/** The first line of what was thrown, whatever it is. */
export function causeOf(error: unknown): string {
  try {
    return String(error instanceof Error ? error.message : error).split('\n')[0] ?? '';
  } catch {
    return 'an unprintable value';
  }
}
