import { existsSync } from 'node:fs';
import { isRunning } from '../attach/proc.js';
import { WAIT_MS } from '../attach/protocol.js';
import { UsageError } from '../system/failure.js';
import { parsePid, shareFlag, timerFlag } from './arguments.js';
import type { Command, Invocation } from './command.js';
import { recordCommand } from './diagnose-command.js';
import { concludeRun, diagnoseRecording } from './diagnose-output.js';
import type * as DiagnoseProcess from './diagnose-process.js';
import type { Run } from './diagnose-run.js';
import { DEFAULT_FOLDER, openRunFolder } from './run-folders.js';

const RECORDING_FLAGS = ['for', 'dir', 'budget', 'wait'];
const USE_THE_APP = 'if the app is a server, send it the slow request while "heddle diagnose" runs';

/** Opens the run's folder, lets `record` fill it, and prints the findings. `record` gives the exit code. */
async function withRun(invocation: Invocation, record: (run: Run) => Promise<number>): Promise<number> {
  const limits = { duration: timerFlag(invocation, 'for'), budget: shareFlag(invocation, 'budget') };
  if (invocation.text('dir') === '') throw new UsageError('--dir needs the name of a folder');
  const folder = openRunFolder(invocation.text('dir'));
  let exitCode: number;
  try {
    exitCode = await record({ dir: folder.absolute, ...limits });
  } catch (error) {
    folder.abandon();
    throw error;
  }
  concludeRun(folder, invocation.has('json'), exitCode === 0 ? [USE_THE_APP] : []);
  return exitCode;
}

function onCommand(invocation: Invocation, words: readonly string[]): Promise<number> {
  if (!words[0]) throw new UsageError('there is no command after --', 'try: heddle diagnose -- node app.js');
  if (invocation.operands.length > words.length) {
    throw new UsageError(`"${invocation.operands[0]}" is one argument too many`, 'give a PID, a PATH or a command');
  }
  if (invocation.has('wait')) throw new UsageError('--wait goes with a PID');
  return withRun(invocation, (run) => recordCommand(words, run, invocation.has('json')));
}

function onProcess(invocation: Invocation, pid: number): Promise<number> {
  // The WebSocket client is not loaded for the other forms.
  const { findProcesses, recordProcesses } = require('./diagnose-process.js') as typeof DiagnoseProcess;
  const waitMs = timerFlag(invocation, 'wait') ?? WAIT_MS;
  const pids = findProcesses(pid);
  return withRun(invocation, (run) => recordProcesses(pids, run, waitMs));
}

/** Digits may also be the name of a folder. */
function isPid(invocation: Invocation, target: string): boolean {
  if (!/^\d+$/.test(target)) return false;
  if (!existsSync(target) || RECORDING_FLAGS.some(invocation.has)) return true;
  if (!isRunning(Number(target))) return false;
  throw new UsageError(
    `${target} is both a process and a path`,
    `for the recording: heddle diagnose ./${target}`,
    `for the process: heddle diagnose ${target} --for 30s`,
  );
}

function onPath(invocation: Invocation, path: string): void {
  if (/\.[cm]?[jt]sx?$/.test(path)) {
    throw new UsageError(`${path} is a script, not a recording`, `try: heddle diagnose -- node ${path}`);
  }
  const flag = RECORDING_FLAGS.find(invocation.has);
  if (flag !== undefined) {
    throw new UsageError(`--${flag} is for a running app, and "${path}" is neither a PID nor a command after --`);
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
  if (target) return isPid(invocation, target) ? onProcess(invocation, parsePid(target)) : onPath(invocation, target);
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
    wait: { value: 'TIME', help: `how long a running process may take to answer (default: ${WAIT_MS / 1000}s)` },
    json: { help: "print the findings as JSON; a command's own output then goes to stderr" },
  },
  examples: [
    ['heddle diagnose -- npm start', 'start the app, use it, and press Ctrl-C for the findings'],
    ['heddle diagnose 4242 --for 30s', 'a process that is already running'],
    ['heddle diagnose heddle-traces --json', 'the findings of the newest run again, as JSON'],
  ],
  run,
};
