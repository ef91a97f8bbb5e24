import path = require('node:path');
import { nodeOptions } from '../../loader/esm-sight.js';
import { existsSync, readText } from '../../system/intrinsics.js';

/** An import of a value from anything but Heddle and Node. */
const IMPORTS_MORE = /^\s*(?:import\s*|(?:import|export)(?!\s+type\b)[^;'"]*\bfrom\s*)["'](?!heddle["']|node:)/m;

/** Whether a file is an ES module by its extension or its package. */
export function isEsmFile(file: string): boolean {
  if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
  let dir = path.dirname(file);
  while (!existsSync(path.join(dir, 'package.json')) && dir !== path.dirname(dir)) dir = path.dirname(dir);
  return /"type"\s*:\s*"module"/.test(readText(path.join(dir, 'package.json')) ?? '');
}

/** Whether the app is ES modules that a loader such as tsx compiles, and the aspect must go through that loader too. */
export function isLoaderAspect(file: string, script: string): boolean {
  const isCompiled = /\.(m?ts|tsx)$/.test(script) && /--import|--(experimental-)?loader/.test(nodeOptions());
  return isCompiled && isEsmFile(script) && !/\.c[jt]s$/.test(file) && IMPORTS_MORE.test(readText(file) ?? '');
}
