// `heddle run --log P` reaches the agent through the environment, so that no file is needed.
import path = require('node:path');
import { JOIN_POINT_KINDS, type JoinPointKind } from '../pointcut/model.js';
import type * as Workspaces from '../source/workspaces.js';
import type { Configuration } from './configuration.js';
import { isObserver } from './description.js';
import { parseDocument } from './document.js';
import { type Entry, readEntry } from './entry.js';
import type * as OwnCode from './own-code.js';

// None of these variables is part of the public contract.

/** A JSON list of `RunFlag`. */
export const RUN_FLAGS_VARIABLE = 'HEDDLE_RUN_FLAGS';
/** A JSON list of more `dependencies`. */
export const RUN_DEPENDENCIES_VARIABLE = 'HEDDLE_RUN_DEPENDENCIES';
/** The folder in which `heddle run` looks for the stats of processes that a signal has ended. */
export const RUN_FOLDER_VARIABLE = 'HEDDLE_RUN_FOLDER';

/** An entry for the built-in that has the flag's name. */
export type RunFlag = readonly [
  name: 'log' | 'trace' | 'stats' | 'diagnose',
  pointcut: string,
  options: Record<string, unknown>,
];

/** A flag promises every function that a name selects, and accessors if it spells one, as in `Cart.get$total`. */
export function kindsOfFlag(pointcut: string): JoinPointKind[] {
  return /\b[gs]et\$/.test(pointcut) ? ['method', 'closure', 'accessor'] : ['method', 'closure'];
}

export function runFlags(): RunFlag[] {
  return JSON.parse(process.env[RUN_FLAGS_VARIABLE] || '[]') as RunFlag[];
}

/** The flags add to the file's aspects, which may be security checks, and come inside them. */
export function withRunFlags(configuration: Configuration, flags: readonly RunFlag[] = runFlags()): Configuration {
  const { scope } = configuration;
  const entries = flags.reduce((before, flag) => withFlag(before, flag, configuration), configuration.entries);
  const more = JSON.parse(process.env[RUN_DEPENDENCIES_VARIABLE] || '[]') as string[];
  // `diagnose` also covers an installed app and its workspace, unless that would widen what another entry selects.
  if (entries.length > 0 && entries.every(isDiagnose)) {
    more.push(...(require('./own-code.js') as typeof OwnCode).installedApp());
    more.push(...(require('../source/workspaces.js') as typeof Workspaces).siblingsUsedBy(scope.root));
  }
  const dependencies = [...new Set([...scope.dependencies, ...more])];
  return { ...configuration, scope: { ...scope, dependencies }, entries };
}

function isDiagnose({ use }: Entry): boolean {
  return use === 'diagnose';
}

/** The names that the file's built-ins mask. `diagnose` has no flag for that, and masks them all. */
export function redactedIn(entries: readonly Entry[]): string[] {
  return entries.flatMap(({ use, options }) => (isObserver(use) ? ((options.redact ?? []) as string[]) : []));
}

function withFlag(entries: readonly Entry[], flag: RunFlag, { file, definitions }: Configuration): readonly Entry[] {
  const [use, pointcut, given] = flag;
  const options = use === 'diagnose' ? { ...given, redact: redactedIn(entries) } : given;
  // The file's own `diagnose` entry is switched on instead, so that its pointcut and its options hold.
  const own = use === 'diagnose' ? entries.find(isDiagnose) : undefined;
  if (own) {
    return entries.with(entries.indexOf(own), { ...own, enabled: true, options: { ...own.options, ...options } });
  }
  const document = { ...parseDocument('{}', file), locate: () => (use === 'diagnose' ? use : `--${use}`) };
  const joinPoints = use === 'diagnose' ? JOIN_POINT_KINDS : kindsOfFlag(pointcut);
  const written = { use, pointcut, joinPoints, options, order: Number.MAX_SAFE_INTEGER };
  return [...entries, readEntry(written, [], { document, dir: path.dirname(file), definitions })];
}
