// Tells what Heddle loads for itself, at any time, from what the app loads.
import Module = require('node:module');
import { withoutAdvice } from '../system/guard.js';
import { memoize } from '../system/memo.js';
import { isOwnFile } from '../system/own-files.js';

const loadedEarlier = new Set(Object.keys(require.cache));
const loader = Module as unknown as { _extensions: object };
/** As they are before the app adds a hook, such as that of `@babel/register`, which must not compile Heddle's files. */
const ownExtensions: object = Object.assign(Object.create(null), loader._extensions);
const borrowed = new Set<string>();
let isWanted: (file: string) => boolean = () => false;
let depth = 0;

export function isLoadingOwn(): boolean {
  return depth > 0;
}

/** Call before the app runs. The packages' files that `wanted` accepts are not shared with the app. */
export function trackOwnLoads(wanted: (file: string) => boolean): void {
  isWanted = wanted;
  for (const [file, module] of Object.entries(require.cache)) {
    if (module && (isOwnFile(file) || !loadedEarlier.has(file))) noteOwn(module, file);
  }
  keepApart();
}

/** Takes a file of Heddle's, whose loads then count as its own, or one that Heddle has loaded. */
export function noteOwn(module: NodeJS.Module, file: string): void {
  if (!isOwnFile(file)) return void borrowed.add(file);
  module.require = memoize((id: string): unknown => {
    const extensions = loader._extensions;
    loader._extensions = ownExtensions;
    depth++;
    try {
      // Node reads the file with `node:fs`, which may be woven.
      return withoutAdvice(() => Module.prototype.require.call(module, id));
    } finally {
      loader._extensions = extensions;
      if (--depth === 0) keepApart();
    }
  });
}

/** Out of the cache, a package that both use is loaded anew for the app, and woven only there. */
function keepApart(): void {
  // Emptied first, since `isWanted` may load the matcher of globs, and so come back here.
  const files = [...borrowed];
  borrowed.clear();
  for (const file of files) if (isWanted(file)) delete require.cache[file];
}
