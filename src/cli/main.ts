#!/usr/bin/env node
import { Fault } from '../config/fault.js';
import { EXIT_USAGE, Failure, UsageError } from '../system/failure.js';
import { causeOf, say } from '../system/messages.js';
import { print } from '../system/output/stdout.js';
import { writeStderr } from '../system/stderr.js';
import { suggest } from '../system/suggestion.js';
import { parseInvocation } from './arguments.js';
import type { Command } from './command.js';
import { COMMANDS } from './commands.js';
import { commandHelp, overallHelp } from './help.js';

const HELP = new Set(['help', '--help', '-h']);

function load(name: string): Command {
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name]!();
  if (name.startsWith('-')) throw new UsageError(`there is no option ${name}`, suggest(name, ['--help', '--version']));
  throw new UsageError(`there is no command "${name}"`, suggest(name, Object.keys(COMMANDS)));
}

function help(name?: string): string {
  if (name !== undefined && !HELP.has(name)) return commandHelp(name, load(name));
  return overallHelp(Object.keys(COMMANDS).map((each) => [each, load(each)]));
}

async function dispatch([name, ...args]: readonly string[]): Promise<number | void> {
  if (name === undefined) {
    writeStderr(help());
    return EXIT_USAGE;
  }
  if (HELP.has(name)) return print(help(args[0]));
  if (['--version', '-v'].includes(name)) return print(`${require('../../package.json').version}\n`);
  const command = load(name);
  const invocation = parseInvocation(command, args);
  if (invocation.has('help')) return print(help(name));
  const extra = invocation.operands[command.maxOperands];
  if (extra !== undefined) {
    throw new UsageError(`"${extra}" is one argument too many`, `usage: heddle ${name} ${command.usage}`);
  }
  return command.run(invocation);
}

function reportFailure(error: unknown): number {
  if (error instanceof Failure || error instanceof Fault) {
    say(error.message, ...error.details);
    return error instanceof Fault ? EXIT_USAGE : error.exitCode;
  }
  say(causeOf(error));
  if (process.env.HEDDLE_DEBUG && error instanceof Error) writeStderr(`${error.stack}\n`);
  return 1;
}

void dispatch(process.argv.slice(2))
  .catch(reportFailure)
  .then((exitCode) => {
    if (typeof exitCode === 'number') process.exitCode = exitCode;
  });
