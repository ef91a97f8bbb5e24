// With NODE_OPTIONS the agent is also loaded into the tools that only start the app.
import path = require('node:path');
import { realpathSync } from '../system/intrinsics.js';

const LAUNCHER =
  /[\\/](?:(?:npm|corepack|pnpm|yarn|nodemon|cross-env|concurrently|npm-run-all2?|dotenv-cli|typescript)[\\/](?:bin|dist|src[\\/]bin)[\\/][^\\/]+|tsx[\\/]dist[\\/]cli\.[cm]?js|(?:yarn|pnpm)(?:-[\d.]+)?\.c?js)$/;

/** The script that the process was started with. A worker, `-e` and the REPL have none here. */
export function entryScript(): string | undefined {
  const isInline = process.execArgv.some((flag) => /^(-e|-p|-pe|--eval|--print)(=|$)/.test(flag));
  return isInline || process.argv[1] === '-' ? undefined : process.argv[1];
}

export function isLauncher(script: string | undefined): boolean {
  try {
    const real = script === undefined ? '' : realpathSync(script);
    return LAUNCHER.test(real) || real === path.join(__dirname, '../cli/main.js');
  } catch {
    return false;
  }
}
