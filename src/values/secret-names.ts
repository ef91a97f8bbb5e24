export type NameTest = (name: string) => boolean;

export function setOf(words: string): ReadonlySet<string> {
  return new Set(words.split(/\s+/));
}

const SECRET_NAMES = setOf(`password passwd passphrase passcode secret token authorization cookie credential bearer
  apiKey accessKey privateKey privKey signingKey encryptionKey decryptionKey masterKey hmacKey aesKey sshKey sharedKey
  sessionKey accountKey licenseKey subscriptionKey serviceRoleKey mnemonic seedPhrase recoveryPhrase sessionId sessid
  authCode codeVerifier verificationCode recoveryCode backupCode resetCode mfaCode securityCode clientAssertion
  samlResponse cardNumber creditCard ccNumber pass pwd pw psk auth jwt otp totp csrf xsrf pin cvv cvc ssn`);
const INNOCENT = /secretar(?:y|ies|iat)|tokeni[sz]/g;
/** `STRIPE_KEY` in the environment is a secret, whereas `rowKey` in code is none. */
const KEY_VARIABLE = /^[A-Z\d_]+_KEY$/;
const INNOCENT_KEY = /(?:PUBLIC|PUBLISHABLE|PRIMARY|FOREIGN|PARTITION|SORT|ROW|CACHE|ROUTING|IDEMPOTENCY|DUP\w*)_KEY$/;
const SESSION = /(?:^|[^a-z])(?:session|sess|sid|remember[_-]?me)$/i;

/** The last words of names that say whose a secret is, of what kind, or how long it lasts. */
const ORDINARY_WORDS = setOf(`id ids uid uuid user username login email mail phone name account owner customer client
  tenant member subject sub role roles scope scopes audience aud issuer iss provider type kind status reason message
  label description purpose service host domain region env url uri path file algorithm alg encoding format version
  locale city country ip at in on date time timestamp expires expiry expiration created updated ttl age timeout count
  length rounds attempts used enabled required policy req request res response ctx context options opts`);

const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|\p{N}+/gu;

/** A shorter name must be a whole word, or `pin` would hide `shipping`. */
const MIN_FRAGMENT_LENGTH = 5;
/** A longer text is not read to tell whether it is made of words. */
const MAX_GENERATED_LENGTH = 2000;
const MAX_REMEMBERED_NAMES = 5000;
const MAX_REMEMBERED_LENGTH = 64;

export function wordsOf(name: string): string[] {
  return (name.normalize().match(WORD) ?? []).map((word) => word.toLowerCase());
}

/** Tells whether a key or parameter is named like a secret, whatever its case and separators. */
export function createNameTest(redact: readonly string[]): NameTest {
  const names = [...SECRET_NAMES, ...redact].map((name) => wordsOf(name).join('')).filter((name) => name !== '');
  const fragments = names.filter((name) => name.length >= MIN_FRAGMENT_LENGTH);
  const wholeNames = new Set([...names, ...redact]);
  const answers = new Map<string, boolean>();

  function test(name: string): boolean {
    const words = wordsOf(name);
    const joined = words.join('');
    if ([name, joined, ...words].some((word) => wholeNames.has(word))) return true;
    if (KEY_VARIABLE.test(name) && !INNOCENT_KEY.test(name)) return true;
    const suspect = joined.replace(INNOCENT, ' ');
    return fragments.some((fragment) => suspect.includes(fragment));
  }

  return (name) => {
    let answer = answers.get(name);
    if (answer !== undefined) return answer;
    answer = test(name);
    if (answers.size >= MAX_REMEMBERED_NAMES) answers.clear();
    // Joining copies, whereas a name that was cut from a text would keep the text alive.
    if (name.length <= MAX_REMEMBERED_LENGTH) answers.set(name.split('').join(''), answer);
    return answer;
  };
}

/** Whether a name is of something that may stand beside a secret, as `userId` and `expiresAt` do. */
export function isOrdinaryName(name: string): boolean {
  return ORDINARY_WORDS.has(wordsOf(name).at(-1) ?? '');
}

/** Whether a name is of a secret itself, as `password_hash` is and `password_changed_at` is not. */
export function namesSecretItself(name: string, isSecret: NameTest): boolean {
  return isSecret(name) && (!isOrdinaryName(name) || !isSecret(wordsOf(name).slice(0, -1).join('_')));
}

/** Whether a text looks generated, rather than like a word or a small number. */
export function looksGenerated(text: string): boolean {
  if (text.length > MAX_GENERATED_LENGTH) return true;
  return text.length >= 6 && !/ |^[A-Z_]+$/.test(text) && (text.length >= 16 || /\d|[a-z][A-Z]/.test(text));
}

export function isSessionName(name: string): boolean {
  return SESSION.test(name);
}

/** Whether a value is the id of a session, as that of the cookie `connect.sid` is. A session's object is no secret. */
export function isSessionId(name: string, value: unknown): boolean {
  if (typeof value !== 'string' || !isSessionName(name)) return false;
  return !/^session$/i.test(name) || looksGenerated(value);
}
