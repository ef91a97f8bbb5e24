import childProcess = require('node:child_process');
import os = require('node:os');
import tty = require('node:tty');
import { RUN_FLAGS, RUN_FLAGS_VARIABLE, type RunFlag } from '../config/run-flags.js';
import { readText } from '../system/intrinsics.js';
import { type Command, Failure, type Invocation, UsageError } from './command.js';
import { pointcutOf, readPointcutArgument } from './pointcut-argument.js';

const PASSED_ON: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'];

function run(invocation: Invocation): Promise<number> {
  const [program, ...args] = [...invocation.operands, ...invocation.rest];
  if (program === undefined) throw new UsageError('there is no command to run', 'try: heddle run -- node app.js');
  const names = Object.keys(RUN_FLAGS) as RunFlag[0][];
  const flags = names.flatMap((name): RunFlag[] => {
    const pointcuts = invocation.all(name).map(pointcutOf);
    if (pointcuts.length === 0) return [];
    return [[name, pointcuts.length === 1 ? pointcuts[0]! : pointcuts.map((one) => `(${one})`).join(' || ')]];
  });
  // A mistake in a flag should show before the command starts. Named pointcuts are the agent's to find.
  for (const [name, pointcut] of flags) {
    if (!/\w\(\)/.test(pointcut)) readPointcutArgument(pointcut, `--${name}`, new Map());
  }

  const agent = `--require "${require.resolve('../../agent/index.js').replace(/["\\]/g, '\\$&')}"`;
  const env: NodeJS.ProcessEnv = { ...process.env, NODE_OPTIONS: `${agent} ${process.env.NODE_OPTIONS ?? ''}`.trim() };
  if (flags.length > 0) env[RUN_FLAGS_VARIABLE] = JSON.stringify(flags);
  return runToEnd(program, args, env);
}

function runToEnd(program: string, args: readonly string[], env: NodeJS.ProcessEnv): Promise<number> {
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
      const cause = error.code === 'ENOENT' ? 'there is no such command' : error.message;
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

export const command: Command = {
  summary: 'run a command with the agent',
  usage: '[--log P] [--trace P] [--stats P] -- COMMAND',
  maxOperands: Infinity,
  flags: {
    log: {
      value: 'P',
      multiple: true,
      help: 'log each call of P, a pointcut or a name such as service.UserService.find*',
    },
    trace: { value: 'P', multiple: true, help: 'print the call trees of P, and record them in heddle-traces' },
    stats: { value: 'P', multiple: true, help: 'print the timings of P at exit' },
  },
  examples: [
    ["heddle run --trace '*' -- node app.js", 'the call trees of all your code, with no configuration'],
    ["heddle run --log 'UserService.find*' -- npm start", 'a line for each call of these methods'],
    ['heddle run -- tsx src/main.ts', 'what heddle.json says'],
  ],
  run,
};
