// What the names of a method and its parameters say of its arguments and its result.
import type { Signature } from '../advice/aspect.js';
import type { Json } from './json.js';
import { EVERYTHING, type Redaction, TEXTS, TEXTS_OR_NUMBER } from './redaction.js';
import { isOrdinaryName, isSessionId, type NameTest, namesSecretItself, setOf, wordsOf } from './secret-names.js';

export interface MethodSecrets {
  argument(index: number, value: unknown): Redaction | undefined;
  /** Takes the arguments as they are shown. */
  result(args: readonly Json[]): Redaction | undefined;
}

export const NO_SECRETS: MethodSecrets = { argument: () => undefined, result: () => undefined };

/** With these verbs a method gives the secret that it is named for, and is given none. */
const GIVING = setOf(`get fetch load read find lookup retrieve request obtain acquire resolve create generate gen make
  build new issue mint sign random`);
/** With these it is given the secret, and gives something else. With any other verb it may do both. */
const TAKING = setOf(`is has verify validate check compare match matches assert confirm set save store put add change
  update delete remove revoke invalidate send use require authenticate`);
/** With these a token is a lexer's or a language model's. */
const LEXING = setOf('next peek scan lex eat skip expect emit push finish count estimate unexpected');
const PREPOSITIONS = setOf('by with from using via for to of in or and if');
/** After these stands what the method is given, as in `findUserByToken`. */
const BEFORE_INPUT = setOf('by with from using via for');
/** `getTokenValue` gives a token, whereas `getTokenCount` does not. */
const CARRIERS = setOf('value string text hash digest header key pair pem async sync');
/** As a method's subject these count only after a known verb, or `secondPass` and `pin` would be masked. */
const AMBIGUOUS = setOf('pass pin auth authorization');
const NUMERIC = setOf('pin otp totp cvv cvc ssn passcode code');
/** `PasswordHasher.hash` says as much as `hashPassword`. */
const KEEPERS = setOf('service store hasher encoder provider manager generator repository cache vault util utils');
const HASHING_TYPE = /\b(?:bcrypt(?:js)?|argon2|scrypt)\b/i;

const CIPHER = /crypt|cipher|hmac|\b(?:sign|unsign|signature|verify|seal|unseal|derive)\b/;
const EXCHANGE = /\b(?:exchange|oauth|auth|authorize|authenticate|callback|login|verify|token|tokens|mfa)\b/;
/** A method that is named with these words alone reads a setting by its name. */
const LOOKUP = setOf(`get hget read load fetch lookup find retrieve resolve require required optional must value string
  str item entry key field attribute property prop param parameter option var variable file sync async or throw default`);
const SETTINGS = setOf('env config conf setting settings header');
const SETTING_NAME = /^[\w:./-]{1,128}$/;

/** The last word of the secret that some words end in: `key` for `get api key`. */
function secretAtEndOf(words: readonly string[], isSecret: NameTest): string | undefined {
  const last = words.at(-1);
  if (last === undefined) return undefined;
  if (isSecret(last) || (isSecret(words.slice(-3).join('_')) && !isSecret(words.slice(-3, -1).join('_')))) return last;
  return CARRIERS.has(last) ? secretAtEndOf(words.slice(0, -1), isSecret) : undefined;
}

function redactionOf(secret: string | undefined): Redaction | undefined {
  if (secret === undefined) return undefined;
  return NUMERIC.has(secret) ? TEXTS_OR_NUMBER : TEXTS;
}

/** The secret that a type keeps, if its name says so. */
function secretOfType(typeName: string, isSecret: NameTest): string | undefined {
  if (HASHING_TYPE.test(typeName)) return 'password';
  const words = wordsOf(typeName.slice(typeName.lastIndexOf('.') + 1));
  if (words.at(-1) === 'vault') return 'secret';
  const secret = KEEPERS.has(words.at(-1) ?? '') ? secretAtEndOf(words.slice(0, -1), isSecret) : undefined;
  return secret !== undefined && AMBIGUOUS.has(secret) ? undefined : secret;
}

/** What a method's name says that it takes and gives. */
function flowOf(words: readonly string[], typeName: string, isSecret: NameTest): { takes?: string; gives?: string } {
  const verb = words[0] ?? '';
  if (verb === 'decrypt') return { gives: 'secret' };
  if (LEXING.has(verb) && words.at(-1)!.startsWith('token')) return {};
  const split = words.findIndex((word, index) => index > 1 && PREPOSITIONS.has(word));
  const by = words.findLastIndex((word) => BEFORE_INPUT.has(word));
  const input = by < 0 ? undefined : secretAtEndOf(words.slice(by + 1), isSecret);
  const head = words.slice(0, split >= 0 ? split : by === 1 ? by : undefined);
  const isKnownVerb = GIVING.has(verb) || TAKING.has(verb) || verb === 'hash' || verb === 'encode';
  const isVerbAlone = isKnownVerb && head.slice(1).every((word) => CARRIERS.has(word));
  const subject = secretAtEndOf(head, isSecret) ?? (isVerbAlone ? secretOfType(typeName, isSecret) : undefined);
  if (subject === undefined || (AMBIGUOUS.has(subject) && !isKnownVerb)) return { takes: input };
  return { takes: GIVING.has(verb) ? input : subject, gives: TAKING.has(verb) ? undefined : subject };
}

/** For the result of a call such as `config.get('DB_PASSWORD')` or `readFile('/run/secrets/db_password')`. */
function redactionOfSetting(args: readonly Json[], isSecret: NameTest): Redaction | undefined {
  for (const arg of args) {
    if (typeof arg !== 'string' || !SETTING_NAME.test(arg)) continue;
    const name = arg.slice(arg.lastIndexOf('/') + 1);
    if (namesSecretItself(name, isSecret)) return redactionOf(wordsOf(name).at(-1));
  }
  return undefined;
}

export function methodSecretsOf(signature: Signature, isSecret: NameTest): MethodSecrets {
  const { name = '', declaringTypeName = '', parameterNames } = signature;
  const words = wordsOf(name.replace(/(?:V|_v)?\d{1,3}$/, ''));
  const phrase = words.join(' ');
  const { takes, gives } = flowOf(words, declaringTypeName, isSecret);
  const taken = redactionOf(takes);
  const given = redactionOf(gives);
  const isLookup =
    words.some((word) => SETTINGS.has(word)) || (words.length > 0 && words.every((word) => LOOKUP.has(word)));

  const parameters = parameterNames.map((parameter) => {
    const isKey = parameter === 'key' && CIPHER.test(phrase);
    if (isSecret(parameter) || isKey) return EVERYTHING;
    if (parameter === 'code' && EXCHANGE.test(phrase)) return TEXTS;
    return isOrdinaryName(parameter) ? undefined : taken;
  });

  return {
    argument(index, value) {
      if (parameters.length === 0) return taken;
      // The last parameter may be a rest parameter.
      const place = Math.min(index, parameters.length - 1);
      return isSessionId(parameterNames[place]!, value) ? EVERYTHING : parameters[place];
    },
    result: (args) => given ?? (isLookup ? redactionOfSetting(args, isSecret) : undefined),
  };
}
