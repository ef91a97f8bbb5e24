import type { Command } from './command.js';

/** In the order of the help. A command's file is loaded only when it is asked for. */
export const COMMANDS: Readonly<Record<string, () => Command>> = {
  init: () => require('./init.js').command,
  run: () => require('./run.js').command,
  explain: () => require('./explain.js').command,
  attach: () => require('./attach.js').command,
  tree: () => require('./tree.js').command,
  top: () => require('./top.js').command,
  report: () => require('./report.js').command,
  export: () => require('./export.js').command,
};
