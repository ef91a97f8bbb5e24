// Hooks for ES modules cost start-up time and change how Node loads CommonJS, so they wait until they are needed.
import path = require('node:path');
import { readText, realpathSync } from '../system/intrinsics.js';

const STATIC_SYNTAX =
  /(?:^|[;}])\s*(?:import\s*(?:["'{*]|[\w$]+\s*(?:,|from\b))|export\s*(?:[{*]|(?:default|const|let|var|class|async|function)\b))/m;

export function nodeOptions(): string {
  return `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}`;
}

/** Whether the process starts through the ES module loader, or with code that is no file. */
export function startsWithEsm(entry: string | undefined): boolean {
  if (
    entry === undefined ||
    /--import|--(experimental-)?loader|--input-type|default-type|--entry-url/.test(nodeOptions())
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
  return format === 'module' || format === 'module-typescript' || /import|export[^s]/.test(text);
}

/** Whether text that is given to `_compile` is an ES module. Without a format, Node will go by its syntax. */
export function isEsm(text: string, format: unknown): boolean {
  if (typeof format === 'string' && format !== 'typescript') return format.startsWith('module');
  return STATIC_SYNTAX.test(text);
}

/** Comments are passed over, since JSDoc writes `import("…")` for types. */
export function hasDynamicImport(text: string): boolean {
  for (let at = text.indexOf('import'); at >= 0; at = text.indexOf('import', at + 1)) {
    if (!/^\s*(?:\/\*[^]*?\*\/\s*)?\(/.test(text.slice(at + 6, at + 100)) || /[\w$]/.test(text[at - 1] ?? '')) continue;
    const before = text.slice(Math.max(0, at - 200), at);
    if (!/(?:\n\s*(?:\*|\/\/)|\/\*\*)(?:(?!\*\/).)*$/.test(before)) return true;
  }
  return false;
}
