import { createRequire } from 'node:module';
import type { Command } from './command.js';

// A loader such as Yarn's may leave the entry script, and what it requires, a `require` that has no cache.
const load = createRequire(__filename);

/** In the order of the help. A command's file is loaded only when it is asked for. */
export const COMMANDS: Readonly<Record<string, () => Command>> = {
  diagnose: () => load('./diagnose.js').command,
  init: () => load('./init.js').command,
  run: () => load('./run.js').command,
  explain: () => load('./explain.js').command,
  attach: () => load('./attach.js').command,
  tree: () => load('./tree.js').command,
  top: () => load('./top.js').command,
  report: () => load('./report.js').command,
  diff: () => load('./diff.js').command,
  export: () => load('./export.js').command,
};
