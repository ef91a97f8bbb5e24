// Finds `source-map-support` however it comes into the process, so that `stack-columns.ts` can correct its columns.
import type { Prepared } from './prepared.js';
import { realFile } from './real-file.js';
import type * as StackColumns from './stack-columns.js';

export interface MapSupport {
  /** Takes a file that is about to run edited. */
  note(prepared: Prepared): void;
  forget(file: string): void;
  /** What is to be done when a file has run, if it is a copy of the package. */
  afterLoadOf(file: string, module: NodeJS.Module): (() => void) | undefined;
}

const PACKAGE_FILE = 'source-map-support.js';
/** ncc writes a copy beside its bundle, and that installs itself. */
const NCC_COPY = /sourcemap-register\.c?js$/;
const { nextTick } = process;

function stackColumns(): typeof StackColumns {
  return require('./stack-columns.js') as typeof StackColumns;
}

export function watchMapSupport(): MapSupport {
  /** The edited files that have a source map. */
  const mapped = new Map<string, Prepared>();
  const editOf = (file: string): Prepared | undefined => mapped.get(realFile(file));
  const correctInstalled = (): void => stackColumns().correctInstalled(editOf);

  for (const [file, module] of Object.entries(require.cache)) {
    if (!file.endsWith(PACKAGE_FILE) || !module) continue;
    stackColumns().correctOnInstall(module.exports, editOf);
    correctInstalled();
  }
  return {
    note(prepared) {
      if (!prepared.text.includes('sourceMappingURL=')) return;
      mapped.set(prepared.file, prepared);
      // A bundle may hold the package, and installs it while it loads.
      if (prepared.text.includes('curPosition')) nextTick(correctInstalled);
    },
    forget: (file) => void mapped.delete(file),
    afterLoadOf(file, module) {
      if (file.endsWith(PACKAGE_FILE)) return () => stackColumns().correctOnInstall(module.exports, editOf);
      return NCC_COPY.test(file) ? correctInstalled : undefined;
    },
  };
}
