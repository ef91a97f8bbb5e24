// A database's error may repeat a value of the statement, as in `Duplicate entry 'hunter2'`.
import { isObject, isProxy, ownValue } from '../system/intrinsics.js';
import { searchedPart } from './bounded-text.js';
import { isRecognisable, secretsOfErrors } from './copy.js';
import type { NameTest } from './secret-names.js';
import { secretLiteralsOf, secretParametersOf } from './sql-secrets.js';

const MAX_READ_LENGTH = 10_000;
const MAX_PARAMETERS = 1000;
/** A shorter start of a secret may be in a message by chance. */
const MIN_START_LENGTH = 6;

function entriesOf(value: unknown): [string, unknown][] {
  if (!isObject(value) || isProxy(value) || ArrayBuffer.isView(value)) return [];
  const keys = Object.keys(value).slice(0, MAX_PARAMETERS);
  return keys.map((key) => [key, ownValue(value, key)]);
}

function secretParameters(text: string, parameters: unknown, isSecret: NameTest): unknown[] {
  const isSecretAt = secretParametersOf(text, isSecret);
  const isHidden = (key: string): boolean => isSecret(key) || isSecretAt?.(key) === true;
  return entriesOf(parameters).flatMap(([key, value]) => {
    const isWhole = Array.isArray(parameters) ? isSecretAt?.(Number(key)) : isHidden(key);
    // An object holds named parameters, or the columns of MySQL's `SET ?`.
    const inner = entriesOf(value).filter(([name]) => isWhole || (!Array.isArray(value) && isHidden(name)));
    return [...(isWhole ? [value] : []), ...inner.map(([, one]) => one)];
  });
}

function secretLiterals(text: string, isSecret: NameTest): string[] {
  return secretLiteralsOf(text, 0, isSecret).flatMap(({ start, end, quote = '' }) => {
    const written = text.slice(start + quote.length, end - quote.length);
    return [written, written.replace(/'(')|\\(.)/g, '$1$2')];
  });
}

/** A database cuts a long value short. */
function repeatedPart(secret: string, message: string): string[] {
  let length = Math.min(secret.length, MIN_START_LENGTH);
  if (length === 0 || !message.includes(secret.slice(0, length))) return [];
  while (length < secret.length && message.includes(secret.slice(0, length + 1))) length++;
  return [secret.slice(0, length)];
}

/** Has the secrets of a statement masked in its error's message, wherever the error is recorded. */
export function hideQuerySecrets(error: unknown, text: string, parameters: unknown, isSecret: NameTest): void {
  const message = isObject(error) ? ownValue(error, 'message') : undefined;
  if (!isObject(error) || typeof message !== 'string') return;
  const values = [
    ...secretParameters(text, parameters, isSecret),
    ...secretLiterals(text.slice(0, MAX_READ_LENGTH), isSecret),
  ];
  const repeated = values
    .filter((value) => ['string', 'number', 'bigint'].includes(typeof value))
    .flatMap((value) => repeatedPart(String(value), searchedPart(message)));
  // An ORM's error around this one may list all the parameters.
  const secrets = [...repeated, ...values.filter(isRecognisable)];
  if (secrets.length > 0) secretsOfErrors.set(error, [...new Set([...(secretsOfErrors.get(error) ?? []), ...secrets])]);
}
