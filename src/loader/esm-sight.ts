// Hooks for ES modules cost start-up time and change how Node loads CommonJS, so they wait until they are needed.
import path = require('node:path');
import type * as Parse from '../source/parse.js';
import { readText, realpathSync } from '../system/intrinsics.js';

/** The start of an `import` or `export` statement. It errs towards true, since it only decides to hook. */
const STATIC_SYNTAX =
  /(?:^|[;})]|\*\/)\s*(?:import(?:\s*["'{*/]|\s+[^\s,(.]+\s*(?:[,/]|from\b))|export(?:\s*[{*/@]|\s+(?:default|const|let|var|class|async|function|abstract|enum|namespace)\b))/m;

/** `import(`, also with a comment or a phase such as `.source` in between. */
const IMPORT_CALL = /(?<![\w$])import\s*(?:\(|\/[/*]|\.\s*(?!meta\b)\w)/g;

export function nodeOptions(): string {
  return `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}`;
}

/** Whether the process starts through the ES module loader, or with code that is no file. */
export function startsWithEsm(entry: string | undefined): boolean {
  if (
    entry === undefined ||
    /--import|--(experimental[-_])?loader|--input[-_]type|default[-_]type|--entry[-_]url/.test(nodeOptions())
  )
    return true;
  try {
    const file = realpathSync(/\.[cm]?[jt]s$/.test(entry) ? entry : require.resolve(entry));
    return !/\.c[jt]s$/.test(file) && (/\.m[jt]s$/.test(file) || isInModulePackage(path.dirname(file)));
  } catch {
    return true;
  }
}

function isInModulePackage(dir: string): boolean {
  const manifest = readText(path.join(dir, 'package.json'));
  if (manifest !== undefined) return /"type"\s*:\s*"module"/.test(manifest);
  return dir !== path.dirname(dir) && isInModulePackage(path.dirname(dir));
}

/** One quick search that spares most files the two below. */
export function mayInvolveEsm(text: string, format: unknown): boolean {
  return format === 'module' || format === 'module-typescript' || /import|export[^s]|registerHooks/.test(text);
}

/** Whether text that is given to `_compile` is an ES module. Without a format, Node will go by its syntax. */
export function isEsm(text: string, format: unknown): boolean {
  if (typeof format === 'string' && format !== 'typescript') return format.startsWith('module');
  return STATIC_SYNTAX.test(text);
}

/** A string counts too, since it may be evaluated. A hook that the app registers must end up inside Heddle's. */
export function mayImport(text: string): boolean {
  return text.search(IMPORT_CALL) >= 0 || text.includes('registerHooks');
}

/** Like `mayImport`, but passes over comments, since JSDoc writes `import("…")` for types. Only a parser can tell. */
export function mayImportInCode(file: string, text: string): boolean {
  const offsets = [...text.matchAll(IMPORT_CALL)].map(({ index }) => index);
  const followsCommentStart = (offset: number): boolean =>
    text.lastIndexOf('/*', offset) >= 0 || text.lastIndexOf('//', offset) >= 0;
  if (offsets.length === 0 || !followsCommentStart(offsets[0]!)) return offsets.length > 0;
  try {
    const { languageOf, parseSource } = require('../source/parse.js') as typeof Parse;
    const { comments } = parseSource(text, languageOf(file));
    return offsets.some((offset) => !comments.some(({ start, end }) => start <= offset && offset < end));
  } catch {
    return true;
  }
}
