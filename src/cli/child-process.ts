// Runs a program in the command's place: its input, output, signals and ending pass through.
import childProcess = require('node:child_process');
import os = require('node:os');
import { Failure } from '../system/failure.js';
import { ownSurroundings, reachesAppToo } from './terminal-signals.js';
import { type Launch, launchOnWindows } from './windows-command.js';

const ENDING: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'];
const PASSED_ON: readonly NodeJS.Signals[] = [...ENDING, 'SIGUSR1', 'SIGUSR2'];

const CAUSES: Readonly<Record<string, string>> = { ENOENT: 'there is no such command', EACCES: 'it is not executable' };

export interface Run {
  readonly program: string;
  readonly args: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  /** Runs after the program, however that ends. `signals` counts those that have ended it or were meant to. */
  readonly finish: ((signals: () => number) => Promise<void>) | undefined;
}

export async function runToEnd(run: Run): Promise<number> {
  let child: childProcess.ChildProcess | undefined;
  let endingSignals = 0;
  const passOn = (signal: NodeJS.Signals): void => {
    if (ENDING.includes(signal)) endingSignals++;
    if (!reachesAppToo(signal, ownSurroundings())) child?.kill(signal);
  };
  const signals = PASSED_ON.filter((signal) => signal in os.constants.signals);
  for (const signal of signals) process.on(signal, passOn);
  let ending: number | NodeJS.Signals;
  try {
    child = spawn(run);
    ending = await endingOf(child, run.program);
    if (typeof ending !== 'number') endingSignals++;
  } finally {
    await run.finish?.(() => endingSignals);
  }
  if (typeof ending === 'number') return ending;
  for (const signal of signals) process.off(signal, passOn);
  // Whoever started this command should see the same ending. Node ignores SIGPIPE, and SIGUSR1 would not end it.
  if (ending !== 'SIGUSR1') process.kill(process.pid, ending);
  return 128 + os.constants.signals[ending];
}

function spawn({ program, args, env }: Run): childProcess.ChildProcess {
  const launch: Launch =
    process.platform === 'win32'
      ? launchOnWindows(program, args, process.env.ComSpec ?? 'cmd.exe')
      : { file: program, args, isVerbatim: false };
  const options = { env, stdio: 'inherit', windowsVerbatimArguments: launch.isVerbatim } as const;
  return childProcess.spawn(launch.file, launch.args, options);
}

/** Gives the exit code, or the signal that ended the program. */
function endingOf(child: childProcess.ChildProcess, program: string): Promise<number | NodeJS.Signals> {
  return new Promise((resolve, reject) => {
    child.on('exit', (code, signal) => resolve(signal ?? code ?? 1));
    child.on('error', (error: NodeJS.ErrnoException) => {
      const cause = CAUSES[error.code ?? ''] ?? error.message;
      const hint = /\.[cm]?[jt]s$/.test(program)
        ? `try: heddle run -- node ${program}`
        : 'check its name and your PATH';
      reject(new Failure(`cannot run "${program}": ${cause}`, hint));
    });
  });
}
