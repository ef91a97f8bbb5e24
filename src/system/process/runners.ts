// The test runners that load modules by themselves, through `vm`. They are known by name, since a sandbox of the
// app's own uses `vm` in just the same way, and must stay as it is.
import path = require('node:path');
import { realpathSync } from '../intrinsics.js';
import { isInstalled } from './launchers.js';

/** Holds the folder that the processes of one test run share. */
export const TEST_RUN_VARIABLE = 'HEDDLE_TEST_RUN';

const COMMAND = /\/node_modules\/(?:jest(?:-cli)?\/bin\/jest\.js|vitest\/(?:vitest\.mjs|dist\/cli\.js))$/;
const WORKER = /\/node_modules\/vitest\/dist\/workers\//;
/** Other tools use these too. */
const POOL_WORKER = /\/node_modules\/(?:jest-worker|tinypool)\//;
const MODULE_LOADER = /[\\/]node_modules[\\/](?:jest-runtime|vitest|vite-node)[\\/](?!.*node_modules)/;
const JEST_LOADER = path.join('/jest-runtime/build/index.js');

/** The `command` is what the user has started. */
export type RunnerRole = 'command' | 'worker';

/** What a thread with this script is to a test runner, if anything. */
export function runnerRoleOf(script: string | undefined): RunnerRole | undefined {
  if (!isInstalled(script)) return undefined;
  const file = realPathOf(script!).replaceAll(path.sep, '/');
  if (COMMAND.test(file)) return 'command';
  return WORKER.test(file) || (POOL_WORKER.test(file) && isUnderRunner()) ? 'worker' : undefined;
}

/** Whether a runner has started this process or thread, or one that led to it. */
export function isUnderRunner(): boolean {
  return (process.env[TEST_RUN_VARIABLE] ?? process.env.VITEST) !== undefined;
}

/** Whether what this file gives to `vm` is a module. */
export function isModuleLoader(file: string): boolean {
  return MODULE_LOADER.test(file);
}

/** Jest also runs inside other commands, such as `react-scripts test`, and then shows only by this file. */
export function isJestLoader(file: string): boolean {
  return file.endsWith(JEST_LOADER);
}

function realPathOf(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return file;
  }
}
