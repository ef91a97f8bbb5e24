// The app's source files, as far as they are still on disk.
import type * as Oxc from 'oxc-parser';
import { attempt } from '../../source/attempt.js';
import { readSource } from '../../source/files.js';
import { lineAt, lineStartsOf } from '../../source/lines.js';
import { type FunctionNode, isFunction, languageOf, type Parsed, parseSource, walk } from '../../source/parse.js';
import { bare, lastNameOf } from '../../source/syntax.js';
import type { SourceLine } from '../finding.js';
import type { Place } from '../runs/run.js';
import { type FunctionCode, isLoop, readFunction } from './function-code.js';
import { maskedSource } from './masked-source.js';

/** A syntax tree takes some forty times the memory of its text, so few are kept. */
const MAX_KEPT_LENGTH = 2_000_000;
const MAX_FUNCTIONS = 10_000;
const MAX_MARKS = 5;
const MAX_LINE_LENGTH = 160;
/** A function of this many lines is shown whole. */
const SHORT_FUNCTION = 8;

interface File {
  readonly text: string;
  readonly parsed: Parsed;
  readonly lineStarts: readonly number[];
}

export class Sources {
  readonly #files = new Map<string, File | undefined>();
  readonly #functions = new Map<string, FunctionCode | undefined>();
  #keptLength = 0;

  codeOf(place: Place | undefined): FunctionCode | undefined {
    if (!place) return undefined;
    const key = `${place.isCallSite}:${place.name}:${place.line}:${place.file}`;
    if (this.#functions.has(key)) return this.#functions.get(key);
    if (this.#functions.size >= MAX_FUNCTIONS) this.#functions.clear();
    const file = this.#open(place.file);
    const fn = file && functionAt(file, place);
    return this.#functions.set(key, fn && readFunction(fn, (offset) => lineAt(file.lineStarts, offset))).get(key);
  }

  topLevelOf(name: string): FunctionCode | undefined {
    const file = this.#open(name);
    return file && readFunction(file.parsed.program, (offset) => lineAt(file.lineStarts, offset));
  }

  /** The place of the function itself, also for a place from a stack. */
  startOf(place: Place): Place {
    const { name, file, line, isCallSite } = place;
    return { name, file, line: (isCallSite && this.codeOf(place)?.first) || line };
  }

  /** The function's first line, and the `marks` with the lines around them. */
  excerpt(place: Place, marks: readonly number[]): SourceLine[] {
    const file = this.#open(place.file);
    if (!file || place.line < 1) return [];
    const { text, parsed, lineStarts } = file;
    const { first, last } = this.codeOf(place) ?? { first: 1, last: lineStarts.length };
    const marked = marks.length > 0 ? [...new Set(marks)].slice(0, MAX_MARKS) : [place.line];
    const head = this.startOf(place).line;
    const after = marks.length > 0 ? 1 : SHORT_FUNCTION - 3;
    const wanted = [[head, last - first < SHORT_FUNCTION ? last : head], ...marked.map((at) => [at - 1, at + after])];
    const lines: SourceLine[] = [];
    const [from, to] = [
      Math.max(Math.min(head, ...marked), 1),
      Math.min(Math.max(head, ...marked) + SHORT_FUNCTION, last),
    ];
    if (from > to) return [];
    const shown = maskedSource(text, parsed, lineStarts[from - 1]!, lineStarts[to] ?? text.length);
    for (const [index, whole] of shown.split(/\r\n?|[\n\u2028\u2029]/, to - from + 1).entries()) {
      const line = from + index;
      if (!wanted.some(([start, end]) => line >= start! && line <= end!)) continue;
      const cut = whole.length > MAX_LINE_LENGTH ? `${whole.slice(0, MAX_LINE_LENGTH)}…` : whole;
      lines.push({ line, text: cut.replaceAll('\t', '  ').trimEnd(), marked: marked.includes(line) });
    }
    return lines;
  }

  /** A recording may name any file, so only one that parses as code is read. */
  #open(name: string): File | undefined {
    if (this.#files.has(name)) return this.#files.get(name);
    if (this.#keptLength > MAX_KEPT_LENGTH) {
      this.#files.clear();
      this.#keptLength = 0;
    }
    const text = /(\.[cm]?[jt]sx?|[\\/]bin[\\/][\w-]+)$/.test(name) ? readSource(name) : undefined;
    const isReadable = text !== undefined && text.length <= MAX_KEPT_LENGTH;
    const parsed = isReadable ? attempt(() => parseSource(text, languageOf(name))) : undefined;
    this.#keptLength += name.length + (parsed ? text!.length : 0);
    return this.#files.set(name, parsed && { text: text!, parsed, lineStarts: lineStartsOf(text!) }).get(name);
  }
}

/** Whether a function is an argument of the call that its name ends with, as `save$then` is of `then`. */
function isNamedFor(parent: Oxc.Node | undefined, name: string): boolean {
  const taker = parent?.type === 'CallExpression' ? lastNameOf(bare(parent.callee)) : undefined;
  return taker !== undefined && name.replace(/\$\d+$/, '').endsWith(`$${taker}`);
}

/**
 * The function that begins on the line, or for a call the innermost around it that is no loop's body.
 * Of several on one line it is the outermost, unless the name is a callback's.
 */
function functionAt({ parsed, lineStarts }: File, { name, line, isCallSite }: Place): FunctionNode | undefined {
  const lineOf = (offset: number): number => lineAt(lineStarts, offset);
  let found: FunctionNode | undefined;
  walk(parsed.program, (node, parent) => {
    if (lineOf(node.start) > line || lineOf(node.end) < line) return false;
    if (!isFunction(node) || !node.body || (!isCallSite && lineOf(node.body.start) < line)) return true;
    const isInline = parent && (isLoop(parent) || parent.type === 'NewExpression');
    const isArgument = parent?.type === 'CallExpression' && lineOf(node.start) === line;
    const isNamed = isNamedFor(parent, name);
    if (!found || (isCallSite ? !isInline && (isNamed || !isArgument) : isNamed)) found = node;
    return true;
  });
  return found;
}
