// Finds a running app's root, and the names and named pointcuts of its `heddle.json`.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { type Configuration, loadConfiguration } from '../config/configuration.js';
import { Fault } from '../config/fault.js';
import { findConfiguration } from '../config/find.js';
import { rootOf } from '../config/own-code.js';
import type { Definitions } from '../config/pointcuts.js';
import { redactedIn } from '../config/run-flags.js';
import { DEFAULT_SOURCE_ROOTS, type Layout } from '../source/places.js';
import { sayOnce } from '../system/messages.js';
import { readingsOf } from './node-arguments.js';
import { argumentsOf, linkOf, variableOf } from './proc.js';
import type { AppLocation } from './protocol.js';

/** Reads /proc. Gives nothing if the app has changed its title or its folder, or if two arguments could be its script. */
export function guessAppLocation(pid: number): AppLocation | undefined {
  const cwd = linkOf(pid, 'cwd') ?? sep;
  const exists = (name: string): boolean => ['', '.js'].some((ending) => existsSync(resolve(cwd, name + ending)));
  const [script, other] = readingsOf(argumentsOf(pid)).flatMap((one) =>
    one.script && exists(one.script) ? one.script : [],
  );
  if (script === undefined || other !== undefined) return undefined;
  return { cwd, script: resolve(cwd, script), configuration: variableOf(pid, 'HEDDLE_CONFIG') };
}

export interface AppLayout extends Layout {
  readonly definitions: Definitions;
  readonly redact: readonly string[];
}

export function layoutOf(pid: number, location: AppLocation): AppLayout {
  const folder = scriptFolderOf(location);
  const own = configurationOf(pid, location, folder);
  if (own) return { ...own.scope, definitions: own.definitions, redact: redactedIn(own.entries) };
  const root = rootOf(location.cwd, folder);
  return { root, sourceRoots: DEFAULT_SOURCE_ROOTS, basePackage: '', definitions: new Map(), redact: [] };
}

/** A script in `node_modules` is a framework's or a process manager's, and tells nothing of the app. */
function scriptFolderOf({ script }: AppLocation): string | undefined {
  if (script === undefined) return undefined;
  // `node server` and `node .` are as good as `node server.js`.
  const path = [script, dirname(script)].find((one) => existsSync(one));
  const real = path && realpathSync(path);
  if (!real || real.split(sep).includes('node_modules')) return undefined;
  return statSync(real).isDirectory() ? real : dirname(real);
}

function configurationOf(
  pid: number,
  { cwd, configuration }: AppLocation,
  folder: string | undefined,
): Configuration | undefined {
  const file = configuration
    ? resolve(cwd, configuration.replaceAll('\\', '/'))
    : findConfiguration([cwd, folder ?? cwd], sayOnce);
  try {
    return file === undefined ? undefined : loadConfiguration(file, { variable: (name) => variableOf(pid, name) });
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return void sayOnce(error.message, 'so names go by the defaults, and there are no named pointcuts');
  }
}
