import { existsSync } from 'node:fs';
import { UsageError } from '../system/failure.js';
import { shareFlag } from './arguments.js';
import { timerFlag } from './aspect-flags.js';
import type { Command, Invocation } from './command.js';
import { recordCommand } from './diagnose-command.js';
import { concludeRun, diagnoseRecording } from './diagnose-output.js';
import { DEFAULT_FOLDER, openRunFolder, type RunFolder } from './run-folders.js';

const RECORDING_FLAGS = ['for', 'dir', 'budget'];
const USE_THE_APP = 'if the app is a server, send it the slow request while "heddle diagnose" runs';

interface Limits {
  readonly duration: number | undefined;
  readonly budget: number | undefined;
}

/** Has an app recorded, and then gives the findings. */
async function withRun<Result>(
  invocation: Invocation,
  record: (folder: RunFolder, limits: Limits) => Promise<Result>,
): Promise<Result> {
  const limits = { duration: timerFlag(invocation, 'for'), budget: shareFlag(invocation, 'budget') };
  if (invocation.text('dir') === '') throw new UsageError('--dir needs the name of a folder');
  const folder = openRunFolder(invocation.text('dir'));
  let result: Result;
  try {
    result = await record(folder, limits);
  } catch (error) {
    folder.abandon();
    throw error;
  }
  concludeRun(folder, invocation.has('json'), result ? [] : [USE_THE_APP]);
  return result;
}

function onCommand(invocation: Invocation, words: readonly string[]): Promise<number> {
  if (!words[0]) throw new UsageError('there is no command after --', 'try: heddle diagnose -- node app.js');
  if (invocation.operands.length > words.length) {
    throw new UsageError(`"${invocation.operands[0]}" is one argument too many`, 'give a PID, a PATH or a command');
  }
  return withRun(invocation, (folder, limits) =>
    recordCommand({ words, folder, ...limits, keepsStdout: invocation.has('json') }),
  );
}

function onPath(invocation: Invocation, path: string): void {
  if (/\.[cm]?[jt]sx?$/.test(path)) {
    throw new UsageError(`${path} is a script, not a recording`, `try: heddle diagnose -- node ${path}`);
  }
  const flag = RECORDING_FLAGS.find(invocation.has);
  if (flag !== undefined) {
    throw new UsageError(`--${flag} goes with a PID or with -- COMMAND, and "${path}" is neither`);
  }
  diagnoseRecording(path, invocation.has('json'));
}

function run(invocation: Invocation): Promise<number | void> | void {
  const { operands, rest } = invocation;
  if (rest) return onCommand(invocation, rest);
  if (operands.length > 1) {
    const isCommand = !operands.some((word) => /^\d+$/.test(word));
    throw new UsageError(
      `"${operands[1]}" is one argument too many`,
      isCommand ? `a command goes after two dashes: heddle diagnose -- ${operands.join(' ')}` : 'give one PID or PATH',
    );
  }
  const [target] = operands;
  if (target) return onPath(invocation, target);
  if (target === undefined && existsSync(DEFAULT_FOLDER) && !RECORDING_FLAGS.some(invocation.has)) {
    return onPath(invocation, DEFAULT_FOLDER);
  }
  throw new UsageError(
    'diagnose needs a command, the id of a process, or a recording',
    'try: heddle diagnose -- node app.js',
  );
}

export const command: Command = {
  summary: 'find out why requests are slow, with the file and line to change',
  usage: '[options] -- COMMAND\n       heddle diagnose PID [options]\n       heddle diagnose PATH [--json]',
  maxOperands: Infinity,
  flags: {
    for: { value: 'TIME', help: 'end after this long (default: with the app, or on Ctrl-C)' },
    dir: { value: 'DIR', help: `where the recording and the report go (default: a new folder in ${DEFAULT_FOLDER})` },
    budget: { value: 'SHARE', help: "the share of the app's time that recording may take (default: 5%)" },
    json: { help: "print the findings as JSON; a command's own output then goes to stderr" },
  },
  examples: [
    ['heddle diagnose -- npm start', 'start the app, use it, and press Ctrl-C for the findings'],
    ['heddle diagnose 4242 --for 30s', 'a process that is already running'],
    ['heddle diagnose heddle-traces --json', 'the findings of the newest run again, as JSON'],
  ],
  run,
};
