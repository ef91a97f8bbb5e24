// With NODE_OPTIONS the agent is also loaded into the tools that only start the app.
import path = require('node:path');
import { readText, realpathSync } from '../intrinsics.js';
import { ownFile } from '../own-files.js';

/** Each launcher's package, and a command that it installs. */
const COMMANDS: ReadonlyMap<string, string> = new Map([
  ...['npm', 'corepack', 'pnpm', 'yarn', 'nodemon', 'cross-env', 'concurrently', 'tsx', 'npm-run-all'].map(
    (name) => [name, name] as const,
  ),
  ['npm-run-all2', 'run-s'],
  ['dotenv-cli', 'dotenv'],
  ['typescript', 'tsc'],
]);

/** Where a package keeps its commands. The first group is the package's folder. */
const COMMAND_FILE = /^(.*?)\/(?:(?:(?:src\/|dist\/)?bin|dist)\/[^/]+|cli\.js)$/;

/** The copies of Yarn and pnpm that are one file and no package. */
const SINGLE_FILE = /\/(?:\.yarn\/releases|corepack\/.+|@yarnpkg\/[^/]+\/bin)\/(?:yarn|pnpm)[^/]*\.c?js$/;

/** The script that the process was started with. A worker, `-e` and the REPL have none here. */
export function entryScript(): string | undefined {
  const isInline = process.execArgv.some((flag) => /^(-e|-p|-pe|--eval|--print)(=|$)/.test(flag));
  return isInline || process.argv[1] === '-' ? undefined : process.argv[1];
}

/** An app's folder may have any name, so a launcher must be installed as one, or say so in its `package.json`. */
export function isLauncher(script: string | undefined): boolean {
  if (script === undefined) return false;
  try {
    const real = realpathSync(script);
    const file = real.replaceAll(path.sep, '/');
    if (real === ownFile('dist/cli/main.js') || SINGLE_FILE.test(file)) return true;
    const folder = COMMAND_FILE.exec(file)?.[1];
    const name = folder === undefined ? undefined : launcherIn(folder);
    // The other scripts of tsx, such as its REPL, run the app's code.
    return name !== undefined && (name !== 'tsx' || /\/cli\.[cm]?js$/.test(file));
  } catch {
    return false;
  }
}

function launcherIn(folder: string): string | undefined {
  const installed = /\/node_modules\/([^/]+)$/.exec(folder)?.[1];
  if (installed !== undefined) return COMMANDS.has(installed) ? installed : undefined;
  const { name = '', bin = {} } = JSON.parse(readText(`${folder}/package.json`) ?? '{}') as Manifest;
  const command = COMMANDS.get(name);
  const commands = typeof bin === 'string' ? [name] : Object.keys(bin);
  return command !== undefined && commands.includes(command) ? name : undefined;
}

/** Whether the script is an installed package's, such as a test runner or a process manager. */
export function isInstalled(script: string | undefined): boolean {
  return /[\\/]node_modules[\\/]/.test(script ?? '');
}

interface Manifest {
  readonly name?: string;
  readonly bin?: string | Readonly<Record<string, string>>;
}
