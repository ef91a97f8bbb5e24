// The values of a configuration's variables may be secrets, so a message shows `${env:NAME}` in their place.
import path = require('node:path');
import { shortPath } from './short-path.js';

/** Anything shorter would be found by chance in most messages. */
const MIN_LENGTH = 4;
/** From this length a value counts also inside a longer word. */
const UNMISTAKABLE_LENGTH = 8;

/** The file's name stays readable, although a value such as `json` is part of it. */
const standIns = new Map([['heddle.json', 'heddle.json']]);
let pattern: RegExp | undefined;

/** From now on `concealed` gives `standIn` for this text. */
export function conceal(text: string, standIn: string): void {
  if (text.length < MIN_LENGTH || standIns.has(text)) return;
  standIns.set(text, standIn);
  pattern = undefined;
}

/** The same for each way that a message may spell a value: quoted, on one line, or as a path that was resolved. */
export function concealValue(value: string, standIn: string): void {
  const asPath = path.posix.normalize(value.replaceAll('\\', '/')).replace(/^(\.\.?\/)+|\/$/g, '');
  const spellings = [
    value,
    value.normalize(),
    value.trim(),
    JSON.stringify(value).slice(1, -1),
    asPath,
    shortPath(value),
  ];
  for (const spelling of spellings) conceal(spelling, standIn);
  for (const part of asPath.split(/[/\r\n]/)) if (part.length >= UNMISTAKABLE_LENGTH) conceal(part, '…');
}

export function concealed(text: string): string {
  if (standIns.size === 1) return text;
  // A variable's name may hold another's value, and the longest text goes first.
  pattern ??= new RegExp(
    ['\\$\\{env:\\w+', ...[...standIns.keys()].sort((a, b) => b.length - a.length).map(patternOf)].join('|'),
    'g',
  );
  return text.replace(pattern, (found) => standIns.get(found) ?? found);
}

function patternOf(text: string): string {
  const escaped = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return text.length < UNMISTAKABLE_LENGTH ? `(?<![a-zA-Z\\d])${escaped}(?![a-zA-Z\\d])` : escaped;
}
