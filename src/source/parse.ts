import type * as Oxc from 'oxc-parser';
import { linesOf } from './lines.js';
import { isTooDeep } from './nesting.js';
import { type Language, type ParseResult, parseText } from './parser.js';

/** A syntax tree takes some forty times the memory of its text. */
export const MAX_SOURCE_LENGTH = 8 * 1024 * 1024;

export const TOO_DEEP = 'its code is nested or chained too deeply';

export type { Language };

export interface Parsed {
  readonly program: Oxc.Program;
  readonly comments: readonly Oxc.Comment[];
}

export function languageOf(file: string): Language {
  if (/\.d\.[cm]?ts$/.test(file)) return 'dts';
  if (/\.[cm]?ts$/.test(file)) return 'ts';
  if (file.endsWith('.tsx')) return 'tsx';
  return file.endsWith('.jsx') ? 'jsx' : 'js';
}

/** Parses a script or a module, whichever it is. Throws with the cause if it is neither, or is too large or deep. */
export function parseSource(text: string, lang: Language): Parsed {
  if (text.length > MAX_SOURCE_LENGTH) throw new Error(`it is longer than ${MAX_SOURCE_LENGTH} characters`);
  if (isTooDeep(text, lang)) throw new Error(TOO_DEEP);
  const parse = (sourceType: 'unambiguous' | 'commonjs'): ParseResult =>
    parseText(text, { lang, sourceType, preserveParens: false });
  const first = parse('unambiguous');
  const [error] = first.errors;
  if (!error) return first;
  // Only CommonJS allows a top-level `return` or `new.target`.
  const second = parse('commonjs');
  if (second.errors.length === 0) return second;
  throw new Error(`line ${linesOf(text)(error.labels[0]?.start ?? 0)}: ${error.message}`);
}

export type FunctionNode = Oxc.Function | Oxc.ArrowFunctionExpression;

export function isFunction(node: Oxc.Node | null | undefined): node is FunctionNode {
  const type = node?.type;
  return type === 'FunctionExpression' || type === 'ArrowFunctionExpression' || type === 'FunctionDeclaration';
}

/** Calls `visit` on a node and its descendants, parents first. Returning false skips a node's children. */
export function walk(root: Oxc.Node, visit: (node: Oxc.Node, parent: Oxc.Node | undefined) => boolean | void): void {
  const nodes: Oxc.Node[] = [root];
  const parents: (Oxc.Node | undefined)[] = [undefined];
  for (let node = nodes.pop(); node; node = nodes.pop()) {
    if (visit(node, parents.pop()) === false) continue;
    const values: unknown[] = Object.values(node);
    while (values.length > 0) {
      const value = values.pop();
      if (typeof value !== 'object' || value === null) continue;
      if (Array.isArray(value)) {
        for (let index = 0; index < value.length; index++) values.push(value[index]);
      } else if ('type' in value) {
        nodes.push(value as Oxc.Node);
        parents.push(node);
      }
    }
  }
}
