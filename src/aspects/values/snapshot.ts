import type { JoinPoint, Signature } from '../../advice/aspect.js';
import { isObject, isProxy } from '../../system/intrinsics.js';
import { formatValue } from './format.js';
import { more } from './json.js';
import type { Json } from './json.js';
import { inheritedValue, lineageOf } from './reflection.js';
import { createNameTest } from './secret-names.js';
import { boundedText } from './bounded-text.js';
import { copy, hide, namesSecret } from './copy.js';
import type { Walk } from './copy.js';

export type { Json } from './json.js';

/** A join point, or as much of one as is needed. */
export type Call = Pick<JoinPoint, 'signature'> & { readonly args: readonly unknown[] };

export interface ErrorSnapshot {
  readonly name: string;
  readonly message: string;
}

/**
 * Turns the app's values into small, plain JSON data with secrets masked. It runs none of the app's code,
 * never throws and keeps no reference. Given the call that `args` saw, `value` and `error` also mask
 * its secret arguments where its result or error repeats them.
 */
export interface Snapshots {
  args(call: Call): Json[];
  value(value: unknown, call?: Call): Json;
  error(error: unknown, call?: Call): ErrorSnapshot;
}

/** About how many characters a result takes at most, or all the arguments of a call. */
const BUDGET = 1000;
const MAX_ARGUMENTS = 12;
const MAX_NAME_LENGTH = 60;
const MAX_MESSAGE_LENGTH = 500;
const UNREADABLE = '[Unreadable]';

function copyArguments(walk: Walk, args: readonly unknown[], secretParameters: readonly boolean[]): Json[] {
  const count = Math.min(args.length, MAX_ARGUMENTS);
  const copies: Json[] = [];
  let left = BUDGET;
  for (let index = 0; index < count; index++) {
    // Each gets its share of what is left, so that a large first argument cannot crowd out the others.
    const share = Math.max(left / (count - index), BUDGET / MAX_ARGUMENTS);
    walk.budget = Math.floor(share);
    // The last parameter may be a rest parameter. A value may also follow its name, as in `setHeader`.
    const isSecret = (secretParameters[index] ?? secretParameters.at(-1)) || namesSecret(walk, copies.at(-1));
    copies.push(isSecret ? hide(walk, args[index]) : copy(walk, args[index]));
    left -= share - walk.budget;
  }
  if (count < args.length) copies.push(more(args.length - count));
  return copies;
}

function describeError(walk: Walk, error: unknown): ErrorSnapshot {
  const isReadable = isObject(error) && !isProxy(error);
  const name = isReadable ? inheritedValue(error, 'name') : undefined;
  const message = isReadable ? inheritedValue(error, 'message') : error;
  const kind = isReadable ? (lineageOf(error)[0] ?? 'Object') : typeof error;
  return {
    name: typeof name === 'string' ? boundedText(name, MAX_NAME_LENGTH, walk.isSecret, walk.secrets) : kind,
    message:
      typeof message === 'string'
        ? boundedText(message, MAX_MESSAGE_LENGTH, walk.isSecret, walk.secrets)
        : formatValue(copy(walk, error)),
  };
}

/** `redact` adds to the names that are masked by default. */
export function createSnapshots(redact: readonly string[]): Snapshots {
  const isSecret = createNameTest(redact);
  const secretParameters = new WeakMap<Signature, readonly boolean[]>();
  const secretsOfCalls = new WeakMap<Call, string[]>();

  function secretParametersOf(signature: Signature): readonly boolean[] {
    let secret = secretParameters.get(signature);
    if (!secret) secretParameters.set(signature, (secret = signature.parameterNames.map(isSecret)));
    return secret;
  }

  function beginWalk(call?: Call): Walk {
    return { isSecret, secrets: (call && secretsOfCalls.get(call)) ?? [], ancestors: [], budget: BUDGET };
  }

  return {
    args(call) {
      try {
        const walk = beginWalk();
        const copies = copyArguments(walk, call.args, secretParametersOf(call.signature));
        if (walk.secrets.length > 0) secretsOfCalls.set(call, walk.secrets);
        return copies;
      } catch {
        return [UNREADABLE];
      }
    },
    value(value, call) {
      try {
        return copy(beginWalk(call), value);
      } catch {
        return UNREADABLE;
      }
    },
    error(error, call) {
      try {
        return describeError(beginWalk(call), error);
      } catch {
        return { name: 'Error', message: UNREADABLE };
      }
    },
  };
}
