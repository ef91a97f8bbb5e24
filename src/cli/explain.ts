import { nearestNames, offerOf } from '../agent/nearest-names.js';
import type { Configuration } from '../config/configuration.js';
import { sourcesOf } from '../explain/catalogue.js';
import { findMatches, formatMatches } from '../explain/matches.js';
import { aspectFilesOf, type Subject, subjectsOf } from '../explain/subjects.js';
import { findReasons, formatReasons } from '../explain/why.js';
import { createReach, type Reach } from '../loader/reach.js';
import { printable } from '../system/messages.js';
import { type Command, Failure, type Invocation, UsageError } from './command.js';
import { pointcutOf, readPointcutArgument } from './pointcut-argument.js';
import { projectConfiguration } from './project-configuration.js';
import { print } from './stdout.js';

function run(invocation: Invocation): void {
  const [argument] = invocation.operands;
  const why = invocation.text('why');
  const { configuration, exists } = projectConfiguration();
  if (!exists && argument === undefined) {
    throw new UsageError(
      'there is no heddle.json to explain',
      `write one with "heddle init", or give a pointcut: heddle explain '*'`,
    );
  }
  const subjects = argument === undefined ? subjectsOf(configuration) : [subjectOf(argument, configuration)];
  const reach = createReach({
    scope: configuration.scope,
    pointcuts: subjects.map(({ pointcut }) => pointcut),
    isLive: false,
    aspectFiles: aspectFilesOf(configuration).filter((file) => file !== undefined),
  });
  const printJson = (value: object): void => print(`${printable(JSON.stringify(value))}\n`);
  if (why === undefined) {
    const entries = findMatches(subjects, reach);
    if (invocation.has('json')) return printJson({ entries });
    return print(entries.length > 0 ? entries.map(formatMatches).join('\n') : 'the configuration has no aspects\n');
  }
  const name = nameOf(why);
  const methods = findReasons(name, subjects, reach);
  if (methods.length === 0) throw unknownName(name, reach);
  return invocation.has('json') ? printJson({ methods }) : print(methods.map(formatReasons).join('\n'));
}

function subjectOf(argument: string, { definitions }: Configuration): Subject {
  const pointcut = readPointcutArgument(argument, 'the pointcut', definitions);
  return { use: undefined, text: pointcutOf(argument), pointcut };
}

/** A method may be given with its parameters. */
function nameOf(why: string): string {
  const name = why.replace(/\(.*$/, '').trim();
  if (/^\S+$/.test(name)) return name;
  throw new UsageError(`--why needs the name of a method or type, not "${why}"`, 'try: --why UserService.findById');
}

function unknownName(name: string, reach: Reach): Failure {
  const nearest = nearestNames(readPointcutArgument(name, '--why', new Map()), sourcesOf(reach, reach.isListed));
  return new Failure(
    `no method or type is named ${name}`,
    ...offerOf(nearest),
    'a method goes by the class that defines it; constructors, accessors and functions inside functions are not join points',
  );
}

export const command: Command = {
  summary: 'show what each pointcut matches, without running the app',
  usage: '[P] [--why NAME]',
  maxOperands: 1,
  flags: {
    why: { value: 'NAME', help: 'show clause by clause why this method is matched, or is not' },
    json: { help: 'print JSON' },
  },
  examples: [
    ['heddle explain', 'the methods that each entry of heddle.json matches'],
    ["heddle explain 'execution(public * *Service.*(..))'", 'try a pointcut'],
    ['heddle explain --why UserService.findById', 'the clause or rule that leaves it out'],
  ],
  run,
};
