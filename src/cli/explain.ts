import type { Configuration } from '../config/configuration.js';
import type { Entry } from '../config/entry.js';
import { pointcutOf, readPointcutArgument } from '../config/pointcut-argument.js';
import { kindsOfFlag } from '../config/run-flags.js';
import { sourcesOf } from '../explain/catalogue.js';
import { failuresOf, findMatches, formatMatches } from '../explain/matches.js';
import { nearestNames, offerOf } from '../explain/nearest-names.js';
import { aspectFilesOf, type Subject, subjectsOf } from '../explain/subjects.js';
import { findReasons, formatReasons } from '../explain/why.js';
import { createReach, type Reach } from '../loader/reach.js';
import { JOIN_POINT_KINDS, type JoinPointKind } from '../pointcut/model.js';
import { DEFAULT_KINDS } from '../pointcut/model.js';
import { Failure, UsageError } from '../system/failure.js';
import { print } from '../system/output/stdout.js';
import { suggest } from '../system/suggestion.js';
import type { Command, Invocation } from './command.js';
import { printJson } from './destination.js';
import { projectConfiguration } from './project-configuration.js';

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
  if (why !== undefined && invocation.has('check'))
    throw new UsageError('--check and --why cannot be given together', 'leave one of them out');
  const unread: string[] = [];
  const noteUnread = ({ use }: Entry): void => void unread.push(`the pointcuts of "${use}" cannot be checked`);
  const subjects =
    argument === undefined ? subjectsOf(configuration, noteUnread) : [subjectOf(argument, configuration, invocation)];
  const reach = createReach({
    scope: configuration.scope,
    selectors: subjects,
    isLive: false,
    aspectFiles: aspectFilesOf(configuration).filter((file) => file !== undefined),
  });
  if (why === undefined) {
    const entries = findMatches(subjects, reach);
    if (invocation.has('json')) printJson({ entries });
    else print(entries.length > 0 ? entries.map(formatMatches).join('\n') : 'the configuration has no aspects\n');
    const failures = invocation.has('check') ? [...unread, ...failuresOf(subjects, entries)] : [];
    if (failures.length > 0) throw new Failure('the check has failed', ...failures);
    return;
  }
  const name = nameOf(why);
  const methods = findReasons(name, subjects, reach);
  if (methods.length === 0) throw unknownName(name, reach);
  return invocation.has('json') ? printJson({ methods }) : print(methods.map(formatReasons).join('\n'));
}

/** A name with a `$` may be a closure's or an accessor's, and then needs no flag. */
function kindsOf(argument: string, invocation: Invocation): readonly JoinPointKind[] {
  const listed = invocation.text('join-points')?.split(/\s*,\s*/);
  const unknown = listed?.find((one) => !JOIN_POINT_KINDS.includes(one as JoinPointKind));
  if (unknown !== undefined)
    throw new UsageError(`unknown kind of join point "${unknown}"`, suggest(unknown, JOIN_POINT_KINDS));
  return (
    (listed as JoinPointKind[] | undefined) ?? (/^[^(]*\$[^(]*$/.test(argument) ? kindsOfFlag(argument) : DEFAULT_KINDS)
  );
}

function subjectOf(argument: string, { definitions }: Configuration, invocation: Invocation): Subject {
  const pointcut = readPointcutArgument(argument, 'the pointcut', definitions);
  return {
    use: undefined,
    text: pointcutOf(argument),
    pointcut,
    kinds: kindsOf(argument, invocation),
    needsValues: true,
  };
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
    'a method goes by the class that defines it, and a closure by the type of the code around it',
  );
}

export const command: Command = {
  summary: 'show what each pointcut matches, without running the app',
  usage: '[P] [--why NAME] [--check]',
  maxOperands: 1,
  flags: {
    why: { value: 'NAME', help: 'show clause by clause why this method is matched, or is not' },
    'join-points': { value: 'KINDS', help: `ask P about these, with commas: ${JOIN_POINT_KINDS.join(', ')}` },
    check: { help: 'exit with 1 if an entry matches nothing, or a required one cannot be woven' },
    json: { help: 'print JSON' },
  },
  examples: [
    ['heddle explain', 'the methods that each entry of heddle.json matches'],
    ["heddle explain 'execution(public * *Service.*(..))'", 'try a pointcut'],
    ['heddle explain --check', 'fail a build in which an entry matches nothing'],
    ['heddle explain --why UserService.findById', 'the clause or rule that leaves it out'],
  ],
  run,
};
