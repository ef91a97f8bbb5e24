import type { Command } from './command.js';

/** In the order of the help. A command's file is loaded only when it is asked for. */
export const COMMANDS: Readonly<Record<string, () => Command>> = {
  tree: () => require('./tree.js').command,
  top: () => require('./top.js').command,
  report: () => require('./report.js').command,
  export: () => require('./export.js').command,
};
