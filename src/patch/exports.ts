import util = require('node:util');
import { getOwnPropertyDescriptor, isObject, isProxy, ownKeys, ownValue } from '../system/intrinsics.js';
import { writtenTextOf } from './source-text.js';

/** The getters that esbuild, tsc, Babel and SWC write for exports only read a variable. */
const EXPORT_GETTER =
  /^(?:\(\)\s*=>\s*[\w$]+(?:\[key\])?|(?:function|get)\s*[\w$]*\s*\(\)\s*\{\s*return [\w$]+;?\s*\})$/;

/** What a module exports by name, as far as that can be read without running the app's own code. */
export function exportedValues(exports: unknown): [name: string, value: unknown][] {
  if (!isObject(exports) || isProxy(exports)) return [];
  const isCompiled = !util.types.isModuleNamespaceObject(exports) && ownValue(exports, '__esModule') === true;
  return ownKeys(exports).flatMap((key): [string, unknown][] => {
    try {
      const { get, value } = getOwnPropertyDescriptor(exports, key)!;
      const isReadable = get && isCompiled && EXPORT_GETTER.test(writtenTextOf(get));
      return typeof key === 'string' ? [[key, isReadable ? get.call(exports) : value]] : [];
    } catch {
      // An export that is not initialised yet.
      return [];
    }
  });
}
