// Finds and loads a user's aspect module, before the app's first line and so without waiting for anything.
import fs = require('node:fs');
import Module = require('node:module');
import path = require('node:path');
import type { Configuration } from '../../config/configuration.js';
import { BUILT_IN_OPTIONS, isBuiltIn } from '../../config/description.js';
import type { Entry } from '../../config/entry.js';
import { Fault } from '../../config/fault.js';
import { CONFIGURATION_NAME } from '../../config/find.js';
import { ASPECT_EXTENSIONS } from '../../config/own-aspect.js';
import { resolvePath } from '../../config/paths.js';
import { nodeOptions } from '../../loader/esm-sight.js';
import type * as Packages from '../../source/declarations/packages.js';
import { existsSync, readdirSync, readText, statSync } from '../../system/intrinsics.js';
import { lazy } from '../../system/memo.js';
import { causeOf, sayOnce } from '../../system/messages.js';
import { pnpPackagesFrom } from '../../system/plug-n-play.js';
import { shortPath } from '../../system/short-path.js';
import { closest } from '../../system/suggestion.js';
import type * as ModuleFormat from './module-format.js';

/** By file, the aspects that have been loaded with `import()`. */
export const importedAspects = new Map<string, unknown>();

export interface AspectModule {
  /** Its real path. */
  readonly file: string;
  /** For advice that was given to `weave`. The file is then the caller's, and may be woven. */
  readonly isInline?: boolean;
  /** Loads it at the first call. */
  exports(): unknown;
}

/** Each entry's module, or nothing for a built-in. Entries that name the same module share the work. */
export function aspectModulesOf({ entries }: Pick<Configuration, 'entries'>): (AspectModule | undefined)[] {
  const modules = new Map<string, AspectModule>();
  return entries.map((entry) => {
    const key = `${entry.dir}\0${entry.use}`;
    if (!isBuiltIn(entry.use) && !modules.has(key)) {
      const file = findAspectModule(entry);
      modules.set(key, { file, exports: lazy(() => importedAspects.get(file) ?? loadAspectModule(entry, file)) });
    }
    return modules.get(key);
  });
}

function findAspectModule(entry: Entry): string {
  const { use, dir: entryDir } = entry;
  const configurationFile = path.join(entryDir, CONFIGURATION_NAME);
  const asPath = resolvePath(entryDir, use, (...text) => entry.fault('use', ...text));
  const isPath = /^(\.\.?[\\/]|[\\/]|[a-z]:[\\/]|file:)/i.test(use);
  const asFile = (): string | undefined =>
    ASPECT_EXTENSIONS.map((extension) => asPath + extension).find(
      (file) => existsSync(file) && statSync(file).isFile(),
    );
  const file = isPath
    ? (asFile() ?? resolve(asPath, configurationFile))
    : (resolve(use, configurationFile) ?? asFile());
  // Spelt as Node's loader spells it, or the aspect would get second copies of the app's modules.
  if (file !== undefined && path.isAbsolute(file)) return fs.realpathSync(file);

  if (isPath || /\.[cm]?[jt]s$/.test(use)) {
    const dir = path.dirname(asPath);
    const near = closest(path.basename(asPath), existsSync(dir) && statSync(dir).isDirectory() ? readdirSync(dir) : []);
    const hint = near ? `did you mean "${use.replace(/[^\\/]*$/, near)}"?` : 'paths are relative to this file';
    throw entry.fault('use', `cannot find the aspect module "${use}" (${shortPath(asPath)})`, hint);
  }
  const builtIns = Object.keys(BUILT_IN_OPTIONS);
  const near = closest(use, builtIns) ?? builtIns.find((name) => use.toLowerCase().startsWith(name.slice(0, 4)));
  const hint = near ? `did you mean "${near}"?` : `the built-ins are ${builtIns.join(', ')}; a path starts with ./`;
  throw entry.fault('use', `unknown aspect "${use}": it is neither a built-in nor an installed package`, hint);
}

function resolve(specifier: string, from: string): string | undefined {
  const { resolve: resolveFrom } = Module.createRequire(from);
  try {
    return resolveFrom(specifier);
  } catch {
    return importOnlyEntry(specifier, from, resolveFrom.paths(specifier) ?? []);
  }
}

/** `require.resolve` refuses a package that exports only for `import`, although `require` can load it. */
function importOnlyEntry(specifier: string, from: string, folders: readonly string[]): string | undefined {
  const [, name = '', subpath = ''] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
  const dir =
    pnpPackagesFrom(path.dirname(from))?.get(name) ??
    folders.map((folder) => path.join(folder, name)).find((one) => existsSync(path.join(one, 'package.json')));
  if (dir === undefined) return undefined;
  const { mappedPathsOf, packageAt } = require('../../source/declarations/packages.js') as typeof Packages;
  return mappedPathsOf(packageAt(dir)?.manifest ?? {}, `.${subpath}`, ['node', 'import', 'default'])
    .map((target) => path.join(dir, target))
    .find((file) => existsSync(file));
}

function loadAspectModule(entry: Entry, file: string): unknown {
  const load = Module.createRequire(file);
  try {
    if (!/\.[cm]?ts$/.test(file)) return load(file);
    const exports = loadTypeScript(entry, file, load);
    warnOfCopies(entry, file);
    return exports;
  } catch (error) {
    if (error instanceof Fault) throw error;
    if (codeOf(error) === 'ERR_REQUIRE_ASYNC_MODULE') {
      const hint = 'aspects load before the app and cannot wait: begin the work in start(), and await it in the advice';
      throw entry.fault('use', `the aspect module "${entry.use}" uses top-level await`, hint);
    }
    throw entry.fault(
      'use',
      `the aspect module "${entry.use}" failed to load: ${causeOf(error)}`,
      whereIn(file, error),
    );
  }
}

function moduleFormat(): typeof ModuleFormat {
  return require('./module-format.js') as typeof ModuleFormat;
}

function warnOfCopies({ use }: Entry, file: string): void {
  if (!moduleFormat().isLoaderAspect(file, process.argv[1] ?? '')) return;
  sayOnce(
    `the aspect "${use}" is loaded as CommonJS, so it has its own copies of the ES modules that it imports`,
    'name it in heddle.json and start the agent with --require, or reach the app\'s objects with "inject"',
  );
}

function loadTypeScript(entry: Entry, file: string, load: NodeJS.Require): unknown {
  const tsx = resolve('tsx/cjs/api', file);
  const withTsx = (): unknown => {
    const script = process.argv[1] ?? '';
    const loadNatively = load.extensions['.js'];
    const unregister = (load(tsx!) as { register(): () => void }).register();
    // tsx would turn the ES modules of a built app into CommonJS, and so into second copies.
    if (/\.m?js$/.test(script) && moduleFormat().isEsmFile(script))
      load.extensions['.js'] = load.extensions['.mjs'] = loadNatively;
    try {
      return load(file);
    } finally {
      unregister();
    }
  };
  if (load.extensions['.ts'] && !process.features.typescript) return load(file);
  if (tsx !== undefined && (!process.features.typescript || /\btsx\b/.test(nodeOptions()))) return withTsx();
  if (!process.features.typescript) {
    const hint = 'install tsx, use Node 22.18 or later, or name the compiled file';
    throw entry.fault('use', `this Node cannot load the TypeScript aspect "${entry.use}"`, hint);
  }
  try {
    return load(file);
  } catch (error) {
    // Node strips types, but compiles no decorators and guesses no extensions.
    if (!(error instanceof SyntaxError) && !/TYPESCRIPT|TYPE_STRIPPING|MODULE_NOT_FOUND/.test(codeOf(error)))
      throw error;
    if (tsx !== undefined) return withTsx();
    if (!/^\s*@\w/m.test(readText(file) ?? '')) throw error;
    throw entry.fault(
      'use',
      `Node cannot compile the decorators in "${entry.use}"`,
      'install tsx, or name the compiled file',
    );
  }
}

function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

/** The place in the aspect's file that an error's stack names, in place of the whole stack. */
export function whereIn(file: string, error: unknown): string {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const position = /^:\d+(:\d+)?/.exec(
    stack.split(path.basename(file)).find((part, index) => index > 0 && /^:\d/.test(part)) ?? '',
  );
  return position ? `mend it at ${shortPath(file)}${position[0]}` : `mend ${shortPath(file)}`;
}
