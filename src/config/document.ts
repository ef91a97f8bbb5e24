import type * as Jsonc from 'jsonc-parser';
import { lineAt } from '../source/lines.js';
import { lazy } from '../system/memo.js';
import { shortPath } from '../system/short-path.js';
import type { Expansion } from './expansion.js';
import { excerpt, Fault } from './fault.js';
import type { JsonPath } from './shape.js';

const MAX_CONFIGURATION_NESTING = 64;

const jsonc = lazy(() => require('jsonc-parser') as typeof Jsonc);

/** A string, with the colon that makes it a key; a comment; or a bracket. */
const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*(?:"(\s*:)?)?|\/\/.*|\/\*[^]*?(?:\*\/|$)|[[\]{}]/g;

/** Where a fault shows: in a value, in its key, or at an offset in a string value. */
export interface Spot {
  readonly path: JsonPath;
  readonly inKey?: boolean;
  readonly at?: number;
  /** The string value itself, by which it can mostly be found without a syntax tree. */
  readonly text?: string;
}

/** Parsed JSON that can still say where each value was written. */
export interface Document {
  readonly value: unknown;
  /** What was written, where a value comes from variables. */
  expansionAt?(path: JsonPath): Expansion | undefined;
  /** `heddle.json:7:32` */
  locate(spot: Spot): string;
  fault(spot: Spot, message: string, ...details: (string | undefined)[]): Fault;
}

/** Parses JSON with comments and trailing commas. Plain JSON with no fault needs only `JSON.parse`. */
export function parseDocument(text: string, file: string): Document {
  const name = lazy(() => shortPath(file));
  const lineStarts = lazy(() => [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)]);
  const placeOf = (offset: number): string => {
    const line = lineAt(lineStarts(), offset);
    return `${name()}:${line}:${offset - lineStarts()[line - 1]! + 1}`;
  };
  const faultAt = (offset: number, message: string, hint: string): Fault => {
    const start = Math.max(text.slice(0, offset).lastIndexOf('\n'), text.slice(0, offset).lastIndexOf('\r')) + 1;
    const line = /.*/.exec(text.slice(start))![0];
    return new Fault(`${placeOf(offset)}: ${message}`, ...(line.trim() ? excerpt(line, offset - start) : []), hint);
  };
  const keys = countKeys(text, faultAt);
  const tree = lazy(() => parseTree(text, faultAt));
  const locate = (spot: Spot): string => placeOf(offsetByText(spot, text) ?? offsetOf(spot, tree(), text));
  return {
    value: parsePlain(text, keys) ?? valueOf(tree(), faultAt),
    locate,
    fault: (spot, message, ...details) => new Fault(`${locate(spot)}: ${message}`, ...details),
  };
}

type FaultAt = (offset: number, message: string, hint: string) => Fault;

function countKeys(text: string, faultAt: FaultAt): number {
  let [keys, depth] = [0, 0];
  for (const { 0: token, 1: colon, index } of text.matchAll(TOKEN)) {
    if (colon) keys++;
    if (token.startsWith('"') && token.includes('\uFFFD')) {
      throw faultAt(index + token.indexOf('\uFFFD'), 'this character is not valid UTF-8', 'save the file as UTF-8');
    }
    if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    if ((token === '[' || token === '{') && ++depth > MAX_CONFIGURATION_NESTING) {
      throw faultAt(index, `it is nested deeper than the limit of ${MAX_CONFIGURATION_NESTING}`, 'flatten it');
    }
  }
  return keys;
}

/** `JSON.parse` lets the last of two equal keys win, which would drop an aspect; then it finds fewer keys. */
function parsePlain(text: string, keys: number): unknown {
  const keysIn = (value: unknown): number => {
    if (typeof value !== 'object' || value === null) return 0;
    return Object.values(value).reduce((sum: number, inner) => sum + keysIn(inner) + (Array.isArray(value) ? 0 : 1), 0);
  };
  try {
    const value: unknown = JSON.parse(text);
    return keysIn(value) === keys ? value : undefined;
  } catch {
    return undefined;
  }
}

const SYNTAX_ERRORS: Readonly<Record<string, readonly [message: string, hint: string]>> = {
  InvalidSymbol: ['this is not JSON', 'put keys and text in straight double quotes'],
  InvalidNumberFormat: ['this is not a number', 'write it as in 12 or 0.5'],
  UnexpectedEndOfNumber: ['this is not a number', 'write it as in 12 or 0.5'],
  PropertyNameExpected: ['a key is expected here', 'write "key": value'],
  ValueExpected: ['a value is expected here', 'write text in double quotes, a number, true, false, [ ] or { }'],
  ColonExpected: ['a colon is missing before this', 'write "key": value'],
  CommaExpected: ['a comma is missing before this', 'add a comma; inside text, write a quote as \\"'],
  CloseBraceExpected: ['a "}" is missing', 'close the object'],
  CloseBracketExpected: ['a "]" is missing', 'close the list'],
  EndOfFileExpected: ['there is more after the end of the configuration', 'remove it, or a "}" before it'],
  UnexpectedEndOfComment: ['this comment never ends', 'close it with */'],
  UnexpectedEndOfString: ['this text has no closing quote', 'close it on the same line'],
  InvalidUnicode: ['a \\u here is not followed by four hex digits', 'write a backslash as \\\\, or use /'],
  InvalidEscapeCharacter: ['a backslash here escapes nothing', 'write a backslash as \\\\, or use /'],
  InvalidCharacter: ['this text holds a control character', 'write a tab as \\t and a line break as \\n'],
};

function parseTree(text: string, faultAt: FaultAt): Jsonc.Node {
  const errors: Jsonc.ParseError[] = [];
  const root = jsonc().parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (first) {
    const [message, hint] = SYNTAX_ERRORS[jsonc().printParseErrorCode(first.error)] ?? SYNTAX_ERRORS.InvalidSymbol!;
    throw faultAt(first.offset, `invalid JSON: ${message}`, hint);
  }
  if (root) return root;
  throw faultAt(
    0,
    'the configuration is empty',
    'try: { "aspects": [{ "use": "log", "pointcut": "execution(* *(..))" }] }',
  );
}

function valueOf(node: Jsonc.Node, faultAt: FaultAt): unknown {
  if (node.type === 'array') return node.children!.map((child) => valueOf(child, faultAt));
  if (node.type !== 'object') return node.value;
  const members = new Map<string, unknown>();
  for (const property of node.children!) {
    const [key, value] = property.children as [Jsonc.Node, Jsonc.Node];
    if (members.has(key.value)) throw faultAt(key.offset, `"${key.value}" is given twice`, 'merge the two');
    members.set(key.value, valueOf(value, faultAt));
  }
  return Object.fromEntries(members);
}

function offsetByText({ text: value, at = 0 }: Spot, text: string): number | undefined {
  const start = value === undefined ? -1 : text.indexOf(`"${value}"`);
  return start >= 0 && !text.includes(`"${value}"`, start + 1) && !value!.includes('\\') ? start + 1 + at : undefined;
}

function offsetOf({ path, inKey, at }: Spot, root: Jsonc.Node, text: string): number {
  const node = jsonc().findNodeAtLocation(root, [...path]);
  if (!node) return offsetOf({ path: path.slice(0, -1) }, root, text);
  if (inKey) return node.parent!.offset;
  if (at === undefined) return node.offset;
  let offset = node.offset + 1;
  for (let count = 0; count < at && offset < node.offset + node.length - 1; count++) {
    offset += text[offset] !== '\\' ? 1 : text[offset + 1] === 'u' ? 6 : 2;
  }
  return offset;
}
