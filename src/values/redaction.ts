// What a value's place says of it: its key, the keys beside it, or the values before it.
import { isProxy, ownValue } from '../system/intrinsics.js';
import { MAX_READ_LENGTH } from './bounded-text.js';
import { isOrdinaryName, isSessionId, looksGenerated, type NameTest, setOf } from './secret-names.js';
import { type ParameterTest, secretParametersOf } from './sql-secrets.js';

/** Which parts of a value are secrets, beyond those that the value itself names. */
export interface Redaction {
  hides(value: unknown): boolean;
  /** The redaction of a property or an item, where the value as a whole is not hidden. */
  within(key: string | number, holder: object): Redaction | undefined;
}

/** Is called with each value of a list in turn, and with the redaction that the value has for another reason. */
type ListRedaction = (index: number, value: unknown, given: Redaction | undefined) => Redaction | undefined;

export const EVERYTHING: Redaction = { hides: () => true, within: () => undefined };

/** For a value that has a secret in it somewhere: every text, except under an ordinary name. */
export const TEXTS: Redaction = {
  hides: (value) => typeof value === 'string',
  within: (key) => (typeof key === 'string' && isOrdinaryName(key) ? undefined : TEXTS),
};

/** The same for a secret that may be a number, such as a PIN. */
export const TEXTS_OR_NUMBER: Redaction = {
  hides: (value) => typeof value === 'string' || typeof value === 'number',
  within: TEXTS.within,
};

const { isArray } = Array;
const BARE_NAME = /^[\w:.-]{1,64}$/;
const MAX_NAME_LENGTH = 64;
const MAX_TEMPLATE_PARTS = 200;
const LONG_CODE_LENGTH = 20;
const COMPARISONS = setOf('= == != <> like');
const STATEMENT_KEYS = ['text', 'sql', 'query', 'statement', 'strings'];
const PARAMETER_KEYS = setOf('values params parameters bindings bind binds replacements args');
const PRIVATE_JWK_KEYS = setOf('d p q dp dq qi k');
const OAUTH_KEYS = ['grant_type', 'grantType', 'redirect_uri', 'redirectUri', 'client_id', 'code_verifier'];

function isReadable(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !isProxy(value);
}

function namesSecret(name: unknown, isSecret: NameTest): boolean {
  return typeof name === 'string' && name.length <= MAX_NAME_LENGTH && BARE_NAME.test(name) && isSecret(name);
}

/** The text of a tagged template, with a placeholder for each hole. */
function templateText(parts: readonly unknown[]): string | undefined {
  const texts: unknown[] = [];
  for (let index = 0; index < Math.min(parts.length, MAX_TEMPLATE_PARTS); index++) texts.push(ownValue(parts, index));
  const isText = texts.every((text) => typeof text === 'string' && text.length <= MAX_READ_LENGTH);
  return isText ? texts.join(' ? ') : undefined;
}

function parametersOfText(text: unknown, isSecret: NameTest): ParameterTest | undefined {
  return typeof text === 'string' && text.length <= MAX_READ_LENGTH ? secretParametersOf(text, isSecret) : undefined;
}

/** Such as pg's `{ text, values }`, or a driver's error with its `sql`. */
function parametersOfQuery(query: object, isSecret: NameTest): ParameterTest | undefined {
  for (const key of STATEMENT_KEYS) {
    const text = ownValue(query, key);
    const parameters = parametersOfText(isReadable(text) && isArray(text) ? templateText(text) : text, isSecret);
    if (parameters) return parameters;
  }
  return undefined;
}

/** The secret parameters of what may be a statement: a text, a tagged template or a query object. */
function parametersOf(value: unknown, isSecret: NameTest): ParameterTest | undefined {
  if (!isReadable(value)) return parametersOfText(value, isSecret);
  if (!isArray(value)) return parametersOfQuery(value, isSecret);
  return ownValue(value, 'raw') === undefined ? undefined : parametersOfText(templateText(value), isSecret);
}

/** For the array or object that holds a statement's parameters, or rows of them, or options with them inside. */
function redactionOfParameters(isSecretParameter: ParameterTest): Redaction {
  const redaction: Redaction = {
    hides: () => false,
    within(key, holder) {
      if (typeof key === 'string' && PARAMETER_KEYS.has(key)) return redaction;
      if (isSecretParameter(key)) return EVERYTHING;
      const isRows = isArray(holder) && [0, holder.length - 1].every((index) => isReadable(ownValue(holder, index)));
      return isRows ? redaction : undefined;
    },
  };
  return redaction;
}

/** Whether the other keys of an object make a secret of one with a common name. */
function isSecretBeside(holder: object, key: string, value: unknown, isSecret: NameTest): boolean {
  if (key === 'value') return namesSecret(ownValue(holder, 'name') ?? ownValue(holder, 'key'), isSecret);
  if (key === 'Value') return namesSecret(ownValue(holder, 'Name') ?? ownValue(holder, 'Key'), isSecret);
  if (typeof value !== 'string') return false;
  if (key !== 'code') return key.length <= 2 && PRIVATE_JWK_KEYS.has(key) && ownValue(holder, 'kty') !== undefined;
  if (OAUTH_KEYS.some((other) => ownValue(holder, other) !== undefined)) return true;
  // The query of an OAuth callback. An order has a code and a state too, but its state is a word.
  const state = ownValue(holder, 'state');
  return (
    typeof state === 'string' && looksGenerated(value) && (looksGenerated(state) || value.length >= LONG_CODE_LENGTH)
  );
}

export function redactionOfProperty(
  holder: object,
  key: string,
  value: unknown,
  isSecret: NameTest,
): Redaction | undefined {
  if (isSecret(key) || isSessionId(key, value) || isSecretBeside(holder, key, value, isSecret)) return EVERYTHING;
  const parameters = typeof value === 'object' && PARAMETER_KEYS.has(key) && parametersOfQuery(holder, isSecret);
  return parameters ? redactionOfParameters(parameters) : undefined;
}

/**
 * In a list, a secret may follow its name, and parameters their statement. `mayBeName` and `mayBeStatement` say
 * where those can stand.
 */
function redactionOfList(
  isSecret: NameTest,
  mayBeName: (index: number, value: string) => boolean,
  mayBeStatement: (index: number) => boolean,
): ListRedaction {
  let followsName = false;
  let parameters: ParameterTest | undefined;
  let first = 0;
  let isSpread = false;
  return (index, value, given) => {
    // As in `where('token', '=', value)`.
    if (followsName && typeof value === 'string' && value.length <= 4 && COMPARISONS.has(value)) return undefined;
    // The first parameter tells whether they come one by one, or all in an array or an object.
    if (parameters && index === first) isSpread = typeof value !== 'object';
    const isParameter = typeof value === 'object' ? isSpread : typeof value !== 'function';
    const isHidden = followsName || given?.hides(value) || (isParameter && parameters?.(index - first));
    followsName = !isHidden && typeof value === 'string' && mayBeName(index, value) && namesSecret(value, isSecret);
    if (isHidden) return EVERYTHING;
    if (parameters) return redactionOfParameters(parameters);
    if (mayBeStatement(index)) parameters = parametersOf(value, isSecret);
    first = index + 1;
    return given;
  };
}

export function redactionOfArguments(args: readonly unknown[], isSecret: NameTest): ListRedaction {
  const isFollowed = (index: number): boolean => index < args.length - 1;
  return redactionOfList(isSecret, isFollowed, isFollowed);
}

export function redactionOfItems(array: readonly unknown[], isSecret: NameTest): ListRedaction {
  return redactionOfList(
    isSecret,
    // Names and values alternate in `rawHeaders` and in pairs; on a command line a value follows its flag.
    (index, value) => index % 2 === 0 || (value.length <= MAX_NAME_LENGTH && value.startsWith('--')),
    (index) => index === 0 && array.length > 1 && typeof ownValue(array, 0) === 'string',
  );
}
