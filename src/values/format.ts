import { printable } from '../system/messages.js';
import { CLASS_KEY, ENTRIES_KEY, MORE_KEY, VALUES_KEY, more } from './json.js';
import type { Json, JsonObject } from './json.js';

const { stringify } = JSON;
const IDENTIFIER = /^[\p{L}_$][\p{L}\p{N}_$]*$/u;
const LITERAL_NOTE = /^\[(undefined|NaN|-?Infinity|-?\d+n|Symbol\([\w .]*\))\]$/;
const NOTE = /^\[(?:redacted|\+\d+ more|process|[A-Z_][\p{L}\p{N}_$#() ]*)\]$/u;

function formatText(text: string): string {
  if (!text.startsWith('[')) return stringify(text);
  return LITERAL_NOTE.exec(text)?.[1] ?? (NOTE.test(text) ? text : stringify(text));
}

function braced(parts: readonly string[]): string {
  return parts.length === 0 ? '{}' : `{ ${parts.join(', ')} }`;
}

function formatCollection(name: string, size: number, parts: string[]): string {
  return `${name}(${size}) ${braced(size > parts.length ? [...parts, more(size - parts.length)] : parts)}`;
}

function formatEntry(entry: Json): string {
  return Array.isArray(entry) ? entry.map(format).join(' => ') : format(entry);
}

function formatObject(object: JsonObject): string {
  const { [CLASS_KEY]: name, [ENTRIES_KEY]: entries, [VALUES_KEY]: values, size } = object;
  const isInstance = typeof name === 'string' && IDENTIFIER.test(name);
  if (isInstance && typeof size === 'number') {
    if (Array.isArray(entries)) return formatCollection(name, size, entries.map(formatEntry));
    if (Array.isArray(values)) return formatCollection(name, size, values.map(format));
  }
  const parts: string[] = [];
  for (const key of Object.keys(object)) {
    if (isInstance && key === CLASS_KEY) continue;
    const value = format(object[key] as Json);
    parts.push(key === MORE_KEY ? value : `${IDENTIFIER.test(key) ? key : stringify(key)}: ${value}`);
  }
  return isInstance ? `${name} ${braced(parts)}` : braced(parts);
}

function format(value: Json): string {
  if (typeof value === 'string') return formatText(value);
  if (typeof value !== 'object' || value === null) return `${value}`;
  return Array.isArray(value) ? `[${value.map(format).join(', ')}]` : formatObject(value);
}

/** A snapshot as one printable line, much as JavaScript would write it. */
export function formatValue(value: Json): string {
  return printable(format(value));
}

function stringifyByParts(value: Json): string {
  if (typeof value !== 'object' || value === null) return stringify(value);
  if (Array.isArray(value)) return `[${value.map(stringifyByParts).join(',')}]`;
  const members = Object.entries(value).map(([key, item]) => `${stringify(key)}:${stringifyByParts(item)}`);
  return `{${members.join(',')}}`;
}

/** A snapshot as one printable line of JSON, even where the app has given every array or object a `toJSON`. */
export function formatJson(value: Json): string {
  return printable('toJSON' in Array.prototype ? stringifyByParts(value) : stringify(value));
}
