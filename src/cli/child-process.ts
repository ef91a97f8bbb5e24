// Runs a program in the command's place: its input, output, signals and ending pass through.
import childProcess = require('node:child_process');
import os = require('node:os');
import tty = require('node:tty');
import { readText } from '../system/intrinsics.js';
import { Failure } from './command.js';

const PASSED_ON: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'];

const CAUSES: Readonly<Record<string, string>> = { ENOENT: 'there is no such command', EACCES: 'it is not executable' };

export function runToEnd(program: string, args: readonly string[], env: NodeJS.ProcessEnv): Promise<number> {
  return new Promise((resolve, reject) => {
    const passOn = (signal: NodeJS.Signals): void => {
      // The terminal sends Ctrl-C to the app as well, and many apps take a second one as "stop by force".
      if (!((signal === 'SIGINT' || signal === 'SIGQUIT') && isInTerminalForeground())) child.kill(signal);
    };
    const signals = PASSED_ON.filter((signal) => signal in os.constants.signals);
    for (const signal of signals) process.on(signal, passOn);
    // On Windows, npm and tsx are batch files, which only a shell can start.
    const child =
      process.platform === 'win32' && program !== 'node'
        ? childProcess.spawn(
            [program, ...args].map((word) => (/[\s&|<>^]/.test(word) ? `"${word}"` : word)).join(' '),
            { env, stdio: 'inherit', shell: true },
          )
        : childProcess.spawn(program, args, { env, stdio: 'inherit' });
    child.on('error', (error: NodeJS.ErrnoException) => {
      const cause = CAUSES[error.code ?? ''] ?? error.message;
      reject(
        new Failure(
          `cannot run "${program}": ${cause}`,
          /\.[cm]?[jt]s$/.test(program) ? `try: heddle run -- node ${program}` : 'check its name and your PATH',
        ),
      );
    });
    child.on('exit', (code, signal) => {
      if (signal === null) return resolve(code ?? 1);
      for (const one of signals) process.off(one, passOn);
      // Whoever started this command should see the same ending. Node ignores SIGPIPE, and SIGUSR1 would not end it.
      if (signal !== 'SIGUSR1') process.kill(process.pid, signal);
      resolve(128 + os.constants.signals[signal]);
    });
  });
}

function isInTerminalForeground(): boolean {
  if (![0, 1, 2].some(tty.isatty)) return false;
  const [, , group, , , foregroundGroup] = readText('/proc/self/stat')?.split(') ').at(-1)?.split(' ') ?? [];
  return group === foregroundGroup;
}
