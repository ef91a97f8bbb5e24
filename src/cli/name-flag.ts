import { compileDottedName } from '../pointcut/name-pattern.js';
import { UsageError } from '../system/failure.js';
import { memoize } from '../system/memo.js';
import type { Flag, Invocation } from './command.js';

const NAME_FLAG = 'a method, a type or a package, with * as a wildcard';

/** A test of `type.method` by the `--name` flags, if there are any. */
export function nameFlag(invocation: Invocation): ((name: string) => boolean) | undefined {
  const tests = invocation.all('name').flatMap((written) => {
    const pattern = written.normalize();
    if (!/^[^\s().]+(\.\.?[^\s().]+)*$/.test(pattern)) {
      throw new UsageError(`--name needs ${NAME_FLAG}, not "${written}"`, 'try: --name "UserService.find*"');
    }
    return [compileDottedName(pattern), compileDottedName(`${pattern}..*`)];
  });
  return tests.length === 0 ? undefined : memoize((name: string) => tests.some((test) => test(name)));
}

export function nameFlagHelp(effect: string): Flag {
  return { value: 'PATTERN', help: `${effect}: ${NAME_FLAG}` };
}
