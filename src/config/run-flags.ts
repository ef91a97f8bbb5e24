// `heddle run --log P` reaches the agent through the environment, so that no file is needed.
import path = require('node:path');
import type { JoinPointKind } from '../pointcut/model.js';
import type { Configuration } from './configuration.js';
import { parseDocument } from './document.js';
import { readEntry } from './entry.js';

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
  const { file, scope, definitions, entries } = configuration;
  const added = flags.map(([use, pointcut, options]) => {
    const document = { ...parseDocument('{}', file), locate: () => `--${use}` };
    const written = { use, pointcut, joinPoints: kindsOfFlag(pointcut), options, order: Number.MAX_SAFE_INTEGER };
    return readEntry(written, [], { document, dir: path.dirname(file), definitions });
  });
  const more = JSON.parse(process.env[RUN_DEPENDENCIES_VARIABLE] || '[]') as string[];
  const dependencies = [...new Set([...scope.dependencies, ...more])];
  return { ...configuration, scope: { ...scope, dependencies }, entries: [...entries, ...added] };
}
