// Runs a program in the command's place: its input, output, signals and ending pass through.
import childProcess = require('node:child_process');
import os = require('node:os');
import { Failure } from '../system/failure.js';
import { watchGroupSignals } from './group-signals.js';
import { type Launch, launchOnWindows } from './windows-command.js';

export const ENDING_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'];
const PASSED_ON: readonly NodeJS.Signals[] = [...ENDING_SIGNALS, 'SIGUSR1', 'SIGUSR2'];

const CAUSES: Readonly<Record<string, string>> = { ENOENT: 'there is no such command', EACCES: 'it is not executable' };

/** The exit code, or the signal that ended the program. */
export type Ending = number | NodeJS.Signals;

export interface Program {
  readonly program: string;
  readonly args: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  readonly stdio?: childProcess.StdioOptions;
  /** The command of Heddle's that runs it, for a hint. */
  readonly runner?: string;
}

export interface ForegroundProgram extends Program {
  /** Runs after the program, however that ends. `signals` counts those that have ended it or were meant to. */
  readonly finish: ((signals: () => number) => Promise<void>) | undefined;
}

export async function runToEnd(run: ForegroundProgram): Promise<number> {
  let child: childProcess.ChildProcess | undefined;
  let endingSignals = 0;
  const group = watchGroupSignals();
  const passOn = (signal: NodeJS.Signals): void => {
    if (ENDING_SIGNALS.includes(signal)) endingSignals++;
    void group.hasGot(signal).then((hasAppGotIt) => hasAppGotIt || child?.kill(signal));
  };
  const signals = PASSED_ON.filter((signal) => signal in os.constants.signals);
  for (const signal of signals) process.on(signal, passOn);
  let ending: Ending;
  try {
    const started = startProgram(run, false);
    child = started.child;
    ending = await started.ending;
    if (typeof ending !== 'number') endingSignals++;
  } finally {
    group.stop();
    await run.finish?.(() => endingSignals);
  }
  if (typeof ending === 'number') return ending;
  for (const signal of signals) process.off(signal, passOn);
  // Whoever started this command should see the same ending. Node ignores SIGPIPE, and SIGUSR1 would not end it.
  if (ending !== 'SIGUSR1') process.kill(process.pid, ending);
  return exitCodeOf(ending);
}

/** As a shell reports it. */
export function exitCodeOf(ending: Ending): number {
  return typeof ending === 'number' ? ending : 128 + os.constants.signals[ending];
}

export function startProgram(
  { program, args, env, stdio = 'inherit', runner = 'run' }: Program,
  detached: boolean,
): { child: childProcess.ChildProcess; ending: Promise<Ending> } {
  const launch: Launch =
    process.platform === 'win32'
      ? launchOnWindows(program, args, process.env.ComSpec ?? 'cmd.exe')
      : { file: program, args, isVerbatim: false };
  const options = { env, stdio, detached, windowsVerbatimArguments: launch.isVerbatim };
  const child = childProcess.spawn(launch.file, launch.args, options);
  return { child, ending: endingOf(child, program, runner) };
}

function endingOf(child: childProcess.ChildProcess, program: string, runner: string): Promise<Ending> {
  return new Promise((resolve, reject) => {
    child.on('exit', (code, signal) => resolve(signal ?? code ?? 1));
    child.on('error', (error: NodeJS.ErrnoException) => {
      const cause = CAUSES[error.code ?? ''] ?? error.message;
      const hint = /\.[cm]?[jt]s$/.test(program)
        ? `try: heddle ${runner} -- node ${program}`
        : 'check its name and your PATH';
      reject(new Failure(`cannot run "${program}": ${cause}`, hint));
    });
  });
}
