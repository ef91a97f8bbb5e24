import { HELP_FLAG } from './arguments.js';
import type { Command, Flag } from './command.js';

type Row = readonly [string, string];

function section(title: string, rows: readonly Row[]): string {
  const width = Math.max(0, ...rows.map(([left]) => left.length));
  return `\n${title}:\n${rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join('')}`;
}

function examples(rows: readonly Row[]): string {
  return `\nExamples:\n${rows.map(([line, effect]) => `  # ${effect}\n  ${line}\n`).join('\n')}`;
}

function flagRow([name, { short, value, help }]: [string, Flag]): Row {
  return [`${short ? `-${short}, ` : '    '}--${name}${value ? ` ${value}` : ''}`, help];
}

export function commandHelp(name: string, command: Command): string {
  const flags = Object.entries({ ...command.flags, help: HELP_FLAG }).map(flagRow);
  const head = `heddle ${name}: ${command.summary}\n\nUsage: heddle ${name} ${command.usage}\n`;
  return head + section('Options', flags) + examples(command.examples);
}

export function overallHelp(commands: readonly (readonly [string, Command])[]): string {
  const summaries = commands.map(([name, { summary }]): Row => [name, summary]);
  const flags = Object.entries({ help: HELP_FLAG, version: { short: 'v', help: 'show the version' } }).map(flagRow);
  return (
    'Heddle: aspect-oriented tracing for Node.js\n\nUsage: heddle COMMAND [options]\n' +
    section('Commands', summaries) +
    section('Options', flags) +
    examples(commands.flatMap(([, command]) => command.examples.slice(0, 1))) +
    '\n"heddle COMMAND --help" shows the options of a command.\n'
  );
}
