import { sayOnce } from '../system/messages.js';
import { type CallArguments, createSnapshots } from './snapshot.js';

const HINTS: Readonly<Record<string, string>> = {
  ReferenceError: 'it can read args, target, signature and bound names, and for a log result, error and duration',
  TypeError: 'where a value may be missing, write ?. as in args[0]?.id',
};

/** Gives the function that says, once, that an observer's condition has thrown. The error may repeat a secret. */
export function createConditionWarning(
  subject: string,
  redact: readonly string[],
): (error: unknown, call: CallArguments) => void {
  let hasWarned = false;
  return (error, call) => {
    if (hasWarned) return;
    hasWarned = true;
    const { name, message } = createSnapshots(redact).error(error, call);
    sayOnce(
      `${subject} threw, so calls for which it throws are skipped`,
      `the first was of ${call.signature.fullName}: ${name}: ${message}`,
      ...(Object.hasOwn(HINTS, name) ? [HINTS[name]!] : []),
    );
  };
}
