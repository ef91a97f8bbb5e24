// Tells the names in a filter that can be no type. A class may come from any file, so any sign of it counts.
import type { Reach } from '../loader/reach.js';
import { readText } from '../system/intrinsics.js';
import { codeFilesIn } from './code-files.js';

/** Node's own classes are in no file. These modules export those that an app is likely to get or catch. */
const CORE_MODULES = 'assert child_process crypto events fs http net stream worker_threads'.split(' ');
const UNEXPORTED = ['AbortError', 'SystemError', 'Timeout', 'FileHandle'];

/** `texts` are those of the files that have loaded. The search reads the disk only if they have no sign of the name. */
export function isUnknownType(name: string, reach: Reach, texts: ReadonlyMap<string, string>): boolean {
  const sign = signOf(name);
  const loaded = [...texts];
  const { root, sourceRoots, include } = reach.plan.scope;
  const isInSource = ([file, text]: [string, string]): boolean =>
    reach.placeOf(file)?.dependency === undefined && reach.sourceOf(file, text)?.mentions(sign) === true;
  return !(
    loaded.some(([, text]) => text.includes(name) && sign.test(text)) ||
    loaded.some(isInSource) ||
    codeFilesIn(root, [...sourceRoots, ...include]).some((file) => sign.test(readText(file) ?? '')) ||
    isCoreClass(name)
  );
}

function signOf(name: string): RegExp {
  const word = name.replaceAll('$', '\\$');
  // A word such as `error` or `result` is in any program.
  if (/^[a-z\d-]/.test(name)) return new RegExp(`\\b(?:class|interface|type)\\s+${word}\\s*(?:[{=<]|extends\\b)`);
  // A decorator of an aspect may hold the very filter.
  return new RegExp(`(?<![\\w$])${word}(?![\\w$])(?<!(?:throwing|returning):\\s*["'\`][^"'\`\\n]{0,200})`);
}

function isCoreClass(name: string): boolean {
  if (!/^[A-Z]/.test(name)) return false;
  return UNEXPORTED.includes(name) || CORE_MODULES.some((id) => Object.hasOwn(require(`node:${id}`) as object, name));
}
