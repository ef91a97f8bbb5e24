// Replaces `${env:NAME}` and `${env:NAME:-default}` in one string, and keeps the values out of its faults.
import threads = require('node:worker_threads');
import { concealed } from '../system/concealed.js';

const KEY = 'heddle.variables';
const OPENING = '${env:';
const MAX_DEFAULT_NESTING = 16;

export type Variables = (name: string) => string | undefined;

/** A string that holds variables. */
export interface Expansion {
  readonly written: string;
  readonly text: string;
  /** By name, the values that came from the environment. A default is no secret. */
  readonly values: ReadonlyMap<string, string>;
  /** Whether the string is one variable and no more. */
  readonly isWhole: boolean;
}

type Refuse = (at: number, message: string, hint: string) => never;

const known = (threads.getEnvironmentData(KEY) as Map<string, string | undefined> | undefined) ?? new Map();

/** A process reads each variable once. So its workers and reloads agree, whatever the app does to `process.env`. */
export function ownVariable(name: string): string | undefined {
  if (!known.has(name)) {
    known.set(name, Object.hasOwn(process.env, name) ? process.env[name] : undefined);
    threads.setEnvironmentData(KEY, known);
  }
  return known.get(name);
}

/** Gives nothing for a string without a variable. `$${env:` stands for a plain `${env:`. */
export function expand(written: string, variable: Variables, refuse: Refuse): Expansion | undefined {
  if (!written.includes(OPENING)) return undefined;
  const values = new Map<string, string>();

  function expandPart(start: number, end: number, depth: number): string {
    let text = '';
    for (let at; (at = written.indexOf(OPENING, start)) >= 0 && at < end;) {
      const isEscaped = at > start && written[at - 1] === '$';
      const close = isEscaped ? at : closingBrace(written, at);
      text += written.slice(start, at) + (isEscaped ? '' : valueAt(at, close, depth));
      start = close + 1;
    }
    return text + written.slice(start, end);
  }

  function valueAt(at: number, close: number, depth: number): string {
    const [head, name, hasDefault] = /^\$\{env:([A-Za-z_]\w*)(?:(:-)|\})/.exec(written.slice(at, close + 1)) ?? [];
    if (head === undefined || name === undefined) {
      const hint = 'write ${env:NAME} or ${env:NAME:-default}; for the plain text, write $${env:';
      return refuse(at, close < 0 ? 'this variable has no closing brace' : 'this is not a variable', hint);
    }
    const value = variable(name);
    if (hasDefault && !value) {
      if (depth < MAX_DEFAULT_NESTING) return expandPart(at + head.length, close, depth + 1);
      return refuse(at, `defaults are nested deeper than the limit of ${MAX_DEFAULT_NESTING}`, 'use fewer variables');
    }
    if (value === undefined) {
      return refuse(at, `the variable ${name} is not set`, `set it, or give a default: \${env:${name}:-value}`);
    }
    values.set(name, value);
    return value;
  }

  const text = expandPart(0, written.length, 0);
  return {
    written,
    text,
    values,
    isWhole: written.startsWith(OPENING) && closingBrace(written, 0) === written.length - 1,
  };
}

/** A default may hold braces of its own, as a glob does. */
function closingBrace(text: string, start: number): number {
  for (let at = start, depth = 0; at < text.length; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === '}' && --depth === 0) return at;
  }
  return -1;
}

/** Where an offset in the expanded text was written. Between the first variable and the last, that is the first. */
export function writtenOffset({ written, text }: Expansion, at: number): number {
  const rest = text.slice(at);
  const first = written.indexOf(OPENING);
  if (at < first) return at;
  return rest !== '' && written.endsWith(rest) ? written.length - rest.length : first;
}

/** A message about the expanded text, with no value in it, nor a part of one in quotes. `keys` may be named. */
export function withoutValues(
  message: string,
  { written, text, values }: Expansion,
  keys: readonly unknown[] = [],
): string {
  if (values.size === 0) return message;
  const spellings = [text, text.normalize(), JSON.stringify(text).slice(1, -1)];
  const unquoted = message.replace(/(["'])((?:(?!\1)[^\\]|\\.)+?)…?\1/g, (quoted, mark: string, part: string) => {
    if (spellings.includes(part)) return mark + written + mark;
    const isOfValue = spellings.some((one) => one.includes(part)) && !written.includes(part) && !keys.includes(part);
    return isOfValue ? `${mark}…${mark}` : quoted;
  });
  // `concealed` passes over short values, which could be there by chance. In a message about this very text they are not.
  const names = new Map([...values].map(([name, value]) => [value, `\${env:${name}}`]));
  return concealed(unquoted).replace(/\$\{env:\w+|\w+/g, (word) => names.get(word) ?? word);
}

/** What to say beneath such a message. */
export function hintOf({ values }: Expansion): string | undefined {
  return values.size > 0 ? `check the value of ${[...values.keys()].join(' and ')}, which is not shown` : undefined;
}
