// Some releases of Node take any load hook as a wish to run imported CommonJS apart from the CommonJS loader, with a
// `require` that has no `cache` or `extensions`. Heddle's hook sends such a file back to that loader.
import type { LoadFnOutput, LoadHookContext } from 'node:module';
import url = require('node:url');
import { readText } from '../system/intrinsics.js';

/** Node's own name for CommonJS that goes through `Module._load`. All of those releases have it. */
const THROUGH_COMMONJS_LOADER = 'commonjs-sync';

const decoder = new TextDecoder();

export function hooksBreakCommonJs(version: string): boolean {
  const [major = 0, minor = 0, patch = 0] = version.split('.').map((part) => parseInt(part, 10));
  const isBefore = (fixedMinor: number, fixedPatch: number): boolean => (minor - fixedMinor || patch - fixedPatch) < 0;
  return (
    (major === 22 && isBefore(22, 3)) ||
    major === 23 ||
    (major === 24 && isBefore(11, 1)) ||
    (major === 25 && isBefore(1, 0))
  );
}

/** What `load` gives, unless that is CommonJS which no other hook has changed. */
export function keepingCommonJs(address: string, { format }: LoadHookContext, load: () => LoadFnOutput): LoadFnOutput {
  if (!address.startsWith('file:')) return load();
  const asWritten = (): string | undefined => readText(url.fileURLToPath(address))?.replace(/^\uFEFF/, '');
  try {
    const result = load();
    if (result.format !== 'commonjs') return result;
    const source = typeof result.source === 'string' ? result.source : result.source && decoder.decode(result.source);
    return source !== undefined && source === asWritten() ? { format: THROUGH_COMMONJS_LOADER, source } : result;
  } catch (error) {
    // The hooks of `module.register` give no source for CommonJS, which these releases refuse.
    const source = isRefusedSource(error) && (format ?? 'commonjs') === 'commonjs' ? asWritten() : undefined;
    if (source === undefined) throw error;
    return { format: THROUGH_COMMONJS_LOADER, source, shortCircuit: true };
  }
}

function isRefusedSource(error: unknown): boolean {
  const { code, message } = Object(error) as NodeJS.ErrnoException;
  return code === 'ERR_INVALID_RETURN_PROPERTY_VALUE' && /"source".* got (type )?(null|undefined)/.test(message);
}
