// Finds the app's root and names, and turns the command line's pointcuts into a plan.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { readPointcutArgument } from '../cli/pointcut-argument.js';
import { type Configuration, loadConfiguration } from '../config/configuration.js';
import { Fault } from '../config/fault.js';
import { findConfiguration } from '../config/find.js';
import { DEFAULT_SOURCE_ROOTS } from '../source/places.js';
import { readText } from '../system/intrinsics.js';
import { splitArguments } from './node-options.js';
import { argumentsOf, linkOf, variableOf } from './proc.js';
import type { AspectName, Plan, Settings, Whereabouts } from './protocol.js';

/** What the command line asks for. */
export interface Request {
  readonly pid: number;
  readonly pointcuts: readonly { readonly aspect: AspectName; readonly texts: readonly string[] }[];
  readonly root: string | undefined;
  readonly dependencies: readonly string[];
  readonly settings: Settings;
  readonly waitMs: number;
  readonly isVerbose: boolean;
}

/** From outside, which is enough to find a mistake before the app is touched. */
export function guessWhereabouts(pid: number): Whereabouts {
  const cwd = linkOf(pid, 'cwd') ?? sep;
  const { script } = splitArguments(argumentsOf(pid));
  return { cwd, script: script && resolve(cwd, script), configuration: variableOf(pid, 'HEDDLE_CONFIG') };
}

/** `warn` is told if the app's configuration cannot be read. */
export function makePlan(request: Request, whereabouts: Whereabouts, warn: (fault: Fault) => void): Plan {
  const folder = scriptFolderOf(whereabouts);
  const own = configurationOf(whereabouts, folder, warn);
  const { sourceRoots = DEFAULT_SOURCE_ROOTS, basePackage = '' } = own?.scope ?? {};
  const root = request.root ?? own?.scope.root ?? rootOf(whereabouts.cwd, folder);
  const definitions = own?.definitions ?? new Map();
  return {
    scope: { root, sourceRoots, basePackage, include: ['**'], exclude: [], dependencies: request.dependencies },
    watches: request.pointcuts.map(({ aspect, texts }) => ({
      aspect,
      pointcut: { kind: 'or', operands: texts.map((text) => readPointcutArgument(text, `--${aspect}`, definitions)) },
    })),
    settings: request.settings,
  };
}

/** A script in `node_modules` is a framework's or a process manager's, and tells nothing of the app. */
function scriptFolderOf({ script }: Whereabouts): string | undefined {
  if (script === undefined) return undefined;
  // `node server` and `node .` are as good as `node server.js`.
  const path = [script, dirname(script)].find((one) => existsSync(one));
  const real = path && realpathSync(path);
  if (!real || real.split(sep).includes('node_modules')) return undefined;
  return statSync(real).isDirectory() ? real : dirname(real);
}

function configurationOf(
  { cwd, configuration }: Whereabouts,
  folder: string | undefined,
  warn: (fault: Fault) => void,
): Configuration | undefined {
  const file = configuration ? resolve(cwd, configuration) : findConfiguration([cwd, folder ?? cwd]).file;
  try {
    return file === undefined ? undefined : loadConfiguration(file);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return void warn(error);
  }
}

/** A `package.json` that only sets the type of a build's modules marks no root. */
function rootOf(cwd: string, folder: string = cwd): string {
  for (let dir = folder; dir !== dirname(dir); dir = dirname(dir)) {
    if (/"(name|scripts|dependencies)"\s*:/.test(readText(join(dir, 'package.json')) ?? '')) return dir;
  }
  if (cwd !== sep && (folder + sep).startsWith(cwd + sep)) return cwd;
  const names = folder.split(sep);
  const sourceRoot = names.findLastIndex((name) => DEFAULT_SOURCE_ROOTS.includes(name));
  return sourceRoot > 2 ? names.slice(0, sourceRoot).join(sep) : folder;
}
