// Gets at the module of the app's logger. It is taken when the app loads it, since an earlier load could come before
// the app has read its settings.
import Module = require('node:module');
import url = require('node:url');
import { Fault } from '../../config/fault.js';
import { addTap } from '../../loader/taps.js';
import { DEFAULT_SOURCE_ROOTS } from '../../source/places.js';
import type * as Importing from '../../system/import-module.js';
import { existsSync, realpathSync, statSync } from '../../system/intrinsics.js';
import { ownFile } from '../../system/own-files.js';
import { shortPath } from '../../system/short-path.js';
import { isEsmFile } from '../user/module-format.js';

const SCRIPT = /\.[cm]?[jt]sx?$/;
const ENDINGS = ['', '.js', '.cjs', '.mjs', '.ts', '.cts', '.mts', '/index.js', '/index.ts'];

export interface LoggerModule {
  readonly file: string;
  /** What follows the `#` in `./logger.js#audit`. */
  readonly exportName: string | undefined;
  /** Calls back with its exports when the app has loaded it. Gives the function that ends the wait. */
  whenLoaded(take: (exports: unknown) => void): () => void;
  /** For a module that the app does not load. It goes into the app's own cache, so there is never a second copy. */
  load(take: (exports: unknown) => void): Promise<void>;
}

/** `written` is an absolute path. Throws a `Fault` if there is no such module. */
export function findLoggerModule(written: string): LoggerModule {
  const [, name = written, exportName] = /^(.*)#([\w$]+)$/.exec(written) ?? [];
  // As in TypeScript's imports, `logger.js` may stand for `logger.ts`.
  const candidates = [...ENDINGS.map((ending) => name + ending), name.replace(/js$/, 'ts')];
  const found = candidates.find((one) => existsSync(one) && statSync(one).isFile());
  if (found === undefined) {
    throw new Fault(`cannot find the logger's module ${shortPath(name)}`, '"logger" is a path, relative to this file');
  }
  const file = realpathSync(found);
  return {
    file,
    exportName,
    whenLoaded: (take) => addTap({ pattern: patternOf(file), take: (_, exports) => take(exports) }),
    // `require` would give an ES module copies of its imports under tsx, and cannot wait for a top-level `await`.
    load: async (take) => take(isEsmFile(file) ? await importFile(file) : Module.createRequire(file)(file)),
  };
}

function importFile(file: string): Promise<unknown> {
  const { importModule } = require(ownFile('dist/system/import-module.js')) as typeof Importing;
  return importModule(url.pathToFileURL(file).href);
}

/** A TypeScript file may run as its build, which stands beside it or under another source root. */
function patternOf(file: string): RegExp {
  const escaped = (text: string): string => text.replaceAll('\\', '/').replace(/[^\w/]/g, '\\$&');
  if (!/\.[cm]?tsx?$/.test(file)) return new RegExp(`^${escaped(file)}$`);
  const names = escaped(file.replace(SCRIPT, '')).split('/');
  const root = names.slice(0, -1).findLastIndex((name) => DEFAULT_SOURCE_ROOTS.includes(name));
  if (root >= 0) names[root] = `(?:(?:${DEFAULT_SOURCE_ROOTS.join('|')})/)?(?:${DEFAULT_SOURCE_ROOTS.join('|')})`;
  return new RegExp(`^${names.join('/')}${SCRIPT.source}`);
}
