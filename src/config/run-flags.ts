// `heddle run --log P` reaches the agent through the environment, so that no file is needed.
import path = require('node:path');
import type { Configuration } from './configuration.js';
import { parseDocument } from './document.js';
import { readEntry } from './entry.js';

/** It holds a JSON list of `[flag, pointcut]`, and is no part of the public contract. */
export const RUN_FLAGS_VARIABLE = 'HEDDLE_RUN_FLAGS';

/** Each flag's options for the built-in of its name. */
export const RUN_FLAGS = { log: {}, trace: { print: true }, stats: {} };

export type RunFlag = readonly [name: keyof typeof RUN_FLAGS, pointcut: string];

export function runFlags(): RunFlag[] {
  return JSON.parse(process.env[RUN_FLAGS_VARIABLE] || '[]') as RunFlag[];
}

/** The flags add to the file's aspects, which may be security checks, and come inside them. */
export function withRunFlags(configuration: Configuration, flags: readonly RunFlag[] = runFlags()): Configuration {
  const { file, definitions, entries } = configuration;
  const added = flags.map(([use, pointcut]) => {
    const document = { ...parseDocument('{}', file), locate: () => `--${use}` };
    const written = { use, pointcut, options: RUN_FLAGS[use], order: Number.MAX_SAFE_INTEGER };
    return readEntry(written, [], { document, dir: path.dirname(file), definitions });
  });
  return { ...configuration, entries: [...entries, ...added] };
}
