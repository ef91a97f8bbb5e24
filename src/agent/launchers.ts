// With NODE_OPTIONS the agent is also loaded into the tools that only start the app.
import { readText, realpathSync } from '../system/intrinsics.js';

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
    return LAUNCHER.test(real) || real === require.resolve('../cli/main.js');
  } catch {
    return false;
  }
}

/** Whether this is a fork of a process that has the agent too, and speaks for both. Only Linux can tell. */
export function isForkOfWoven(): boolean {
  if (!process.send) return false;
  const [command = '', environment = ''] = ['cmdline', 'environ'].map((name) =>
    readText(`/proc/${process.ppid}/${name}`),
  );
  const words = command.split('\0');
  const options = environment.split('\0').find((variable) => variable.startsWith('NODE_OPTIONS=')) ?? '';
  return (
    !words.some((word) => isLauncher(word)) &&
    /(-r|--require|--import)[ =]"?\S*agent/.test(`${words.join(' ')} ${options}`)
  );
}
