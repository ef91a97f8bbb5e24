// What tells one call from another, for `cache` and for a recording.
import { createHash } from 'node:crypto';
import { CALL_NAMES, compileExpression } from '../../system/expression.js';
import { createSnapshots } from '../../values/snapshot.js';
import type { Call } from './call.js';
import { encode, type Encoding, refuseLoss, Unencodable } from './encoding/encode.js';

const MAX_KEY_SIZE = 4 * 2 ** 20;
const MAX_PLAIN_LENGTH = 200;

/** Gives the encoded key. Where there is none, it has refused the call. */
export type KeyReader = (call: Call) => { readonly encoded: unknown } | undefined;

/** `usual` gives the value that counts where there is no expression. */
export function keyReader(
  expression: string | undefined,
  usual: (call: Call) => unknown,
  idOf?: Encoding['idOf'],
): KeyReader {
  const valueOf = expression === undefined ? usual : compileKey(expression);
  const subject = expression === undefined ? 'an argument' : 'its "key"';
  return (call) => {
    try {
      const value = valueOf(call);
      if (value !== undefined) {
        const self = call.joinPoint.target;
        return { encoded: encode(value, { maxSize: MAX_KEY_SIZE, idOf, self, lose: refuseLoss }) };
      }
      call.refuse('its "key" is undefined', 'check the expression');
    } catch (error) {
      const hint = 'name what tells calls apart, as in "key": "args[0].id"';
      if (error instanceof Unencodable) call.refuse(`${subject} holds ${error.message}`, hint);
      else call.refuse(`${subject} threw an error`, maskedCause(error, call));
    }
    return undefined;
  };
}

function compileKey(text: string): (call: Call) => unknown {
  const evaluate = compileExpression(text, CALL_NAMES);
  return ({ args, joinPoint: { target, signature } }) => evaluate({ args: [...args], target, signature });
}

/** The error may repeat a secret. */
function maskedCause(error: unknown, { joinPoint }: Call): string {
  const { name, message } = createSnapshots([]).error(error, joinPoint);
  return `${name}: ${message}`;
}

/** A short text for a key of any size. */
export function digestOf(encoded: unknown): string {
  const text = JSON.stringify(encoded);
  return text.length <= MAX_PLAIN_LENGTH ? text : `#${createHash('sha256').update(text).digest('base64')}`;
}
