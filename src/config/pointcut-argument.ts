import { clausesOf } from '../pointcut/clauses.js';
import { parsePointcut } from '../pointcut/parse.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { UsageError } from '../system/failure.js';
import { type Definitions, readPointcut } from './pointcuts.js';

/** The pointcut that an argument means: itself, or for a bare name or name pattern, the methods or types so named. */
export function pointcutOf(argument: string): string {
  const name = argument.trim().replace(/(?<=\..*)\((\.\.)?\)$/, '');
  if (/[(\s]/.test(name) || name === '') return argument;
  const readings = [`execution(* ${name}(..))`, `execution(${name}(..))`, `within(${name})`].filter(treeOf);
  if (readings.length > 0) return readings.join(' || ');
  const hint = /[\\/]/.test(name) ? `for files, write: 'file("${name}")'` : 'write it as in service.UserService.find*';
  throw new UsageError(`"${argument}" is neither a pointcut nor a name`, hint);
}

/** Parses an argument as `pointcutOf` reads it. `where` names it in an error. */
export function readPointcutArgument(argument: string, where: string, definitions: Definitions): Pointcut {
  return readPointcut({ text: pointcutOf(argument), locate: () => where }, definitions);
}

/** Finds the mistakes that show without the configuration: all but those in the use of named pointcuts. */
export function checkPointcutArgument(argument: string, where: string): void {
  const tree = treeOf(pointcutOf(argument));
  if (tree && clausesOf(tree).some(({ kind }) => kind === 'reference')) return;
  readPointcutArgument(argument, where, new Map());
}

function treeOf(text: string): Pointcut | undefined {
  try {
    return parsePointcut(text.normalize());
  } catch {
    return undefined;
  }
}
