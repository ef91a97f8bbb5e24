import type { JoinPoint, Signature } from '../advice/aspect.js';
import { isObject, isProxy, ownValue } from '../system/intrinsics.js';
import { boundedText, searchedPart } from './bounded-text.js';
import { copy, isRecognisable, secretsOfErrors } from './copy.js';
import type { Walk } from './copy.js';
import { formatValue } from './format.js';
import { UNREADABLE, more } from './json.js';
import type { ErrorSnapshot, Json } from './json.js';
import { type Redaction, redactionOfArguments } from './redaction.js';
import { inheritedValue, lineageOf } from './reflection.js';
import { type MethodSecrets, methodSecretsOf, NO_SECRETS } from './secret-methods.js';
import { createNameTest } from './secret-names.js';

/** A join point, or as much of one as is needed. */
export type CallArguments = Pick<JoinPoint, 'signature'> & { readonly args: readonly unknown[] };

/**
 * Turns the app's values into small, plain JSON data with secrets masked. It runs none of the app's code,
 * never throws and keeps no reference. Given the call that `args` saw, `value` and `error` also mask
 * its secret arguments where its result or error repeats them, and `value` the result of a method that gives a secret.
 * `error` also takes a call that `args` did not see.
 */
export interface Snapshots {
  args(call: CallArguments): Json[];
  value(value: unknown, call?: CallArguments): Json;
  error(error: unknown, call?: CallArguments): ErrorSnapshot;
}

/** What a call's arguments say of its outcome. */
interface CallSecrets {
  readonly texts: string[];
  readonly result: Redaction | undefined;
}

/** About how many characters a result takes at most, or all the arguments of a call. */
const BUDGET = 1000;
const MAX_ARGUMENTS = 12;
const MAX_CAUSES = 5;
const MAX_NAME_LENGTH = 60;
const MAX_MESSAGE_LENGTH = 500;
const STACK_OVERFLOW = 'Maximum call stack size exceeded';

function copyArguments(walk: Walk, args: readonly unknown[], method: MethodSecrets): Json[] {
  const count = Math.min(args.length, MAX_ARGUMENTS);
  const copies: Json[] = [];
  const redactionAt = redactionOfArguments(args, walk.isSecret);
  let left = BUDGET;
  for (let index = 0; index < count; index++) {
    // Each gets its share of what is left, so that a large first argument cannot crowd out the others.
    const share = Math.max(left / (count - index), BUDGET / MAX_ARGUMENTS);
    walk.budget = Math.floor(share);
    const arg = args[index];
    copies.push(copy(walk, arg, redactionAt(index, arg, method.argument(index, arg))));
    left -= share - walk.budget;
  }
  if (count < args.length) copies.push(more(args.length - count));
  return copies;
}

function messageOf(error: unknown): unknown {
  return isObject(error) && !isProxy(error) ? inheritedValue(error, 'message') : error;
}

/** The secrets of an error and of those that it wraps. Sequelize calls the cause `original`. */
function knownSecretsOf(error: unknown, depth = 0): readonly string[] {
  if (!isObject(error) || depth > MAX_CAUSES) return [];
  const cause = ownValue(error, 'cause') ?? ownValue(error, 'original');
  return [...(secretsOfErrors.get(error) ?? []), ...knownSecretsOf(cause, depth + 1)];
}

function shareSecrets({ secrets }: Walk, error: object, message: string): void {
  const known = knownSecretsOf(error);
  for (const secret of known) if (!secrets.includes(secret)) secrets.push(secret);
  const repeated = secrets.filter((secret) => known.includes(secret) || searchedPart(message).includes(secret));
  if (repeated.length > 0) secretsOfErrors.set(error, repeated);
}

/** `class NotFound extends Error {}` has the name of its superclass, which says less than its own class does. */
function chosenNameOf(error: object): string | undefined {
  const name = inheritedValue(error, 'name');
  if (typeof name !== 'string') return undefined;
  return lineageOf(error).some((one) => one.toLowerCase() === name.toLowerCase()) ? undefined : name;
}

function describeError(walk: Walk, error: unknown, message: unknown): ErrorSnapshot {
  const isReadable = isObject(error) && !isProxy(error);
  const name = isReadable ? chosenNameOf(error) : undefined;
  if (isReadable && typeof message === 'string') shareSecrets(walk, error, message);
  const kind = isReadable ? (lineageOf(error)[0] ?? 'Object') : typeof error;
  return {
    name: name === undefined ? kind : boundedText(name, MAX_NAME_LENGTH, walk.isSecret, walk.secrets),
    message:
      typeof message === 'string'
        ? boundedText(message, MAX_MESSAGE_LENGTH, walk.isSecret, walk.secrets)
        : formatValue(copy(walk, error)),
  };
}

/** `redact` adds to the names that are masked by default. */
export function createSnapshots(redact: readonly string[]): Snapshots {
  const isSecret = createNameTest(redact);
  const methods = new WeakMap<Signature, MethodSecrets>();
  const calls = new WeakMap<CallArguments, CallSecrets>();

  function secretsOf(signature: Signature): MethodSecrets {
    let method = methods.get(signature);
    if (!method) methods.set(signature, (method = methodSecretsOf(signature, isSecret)));
    return method;
  }

  function beginWalk(secrets: string[] = []): Walk {
    return { isSecret, secrets, ancestors: [], budget: BUDGET };
  }

  /** Adds the secrets among a call's arguments to the walk. */
  function learnSecrets(walk: Walk, { signature, args }: CallArguments, message: unknown): void {
    // The names of parameters may have to be parsed from the source, so they are asked for only where they matter.
    const needsNames =
      typeof message !== 'string' || args.some((arg) => isRecognisable(arg) && searchedPart(message).includes(arg));
    copyArguments(walk, args, needsNames ? secretsOf(signature) : NO_SECRETS);
    walk.budget = BUDGET;
  }

  return {
    args(call) {
      try {
        const walk = beginWalk();
        const method = secretsOf(call.signature);
        const copies = copyArguments(walk, call.args, method);
        const result = method.result(copies);
        if (result || walk.secrets.length > 0) calls.set(call, { texts: walk.secrets, result });
        return copies;
      } catch {
        return [UNREADABLE];
      }
    },
    value(value, call) {
      try {
        const secrets = call && calls.get(call);
        return copy(beginWalk(secrets?.texts), value, secrets?.result);
      } catch {
        return UNREADABLE;
      }
    },
    error(error, call) {
      try {
        const walk = beginWalk(call && calls.get(call)?.texts);
        const message = messageOf(error);
        const mayHoldMore = call !== undefined && call.args.length > 0 && walk.secrets.length === 0;
        if (mayHoldMore && message !== STACK_OVERFLOW) learnSecrets(walk, call, message);
        return describeError(walk, error, message);
      } catch {
        return { name: 'Error', message: UNREADABLE };
      }
    },
  };
}
