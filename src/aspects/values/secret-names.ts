export type NameTest = (name: string) => boolean;

const SECRET_NAMES = `password passwd passphrase passcode secret token authorization cookie credential apiKey accessKey
  privateKey signingKey encryptionKey sessionId cardNumber creditCard pass pwd pw auth jwt otp pin cvv cvc ssn`.split(
  /\s+/,
);
const INNOCENT = /secretar(?:y|ies|iat)|tokeni[sz]/g;
const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|\p{N}+/gu;

/** A shorter name must be a whole word, or `pin` would hide `shipping`. */
const MIN_FRAGMENT_LENGTH = 5;
const MAX_REMEMBERED_NAMES = 5000;
const MAX_REMEMBERED_LENGTH = 64;

function wordsOf(name: string): string[] {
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
    const suspect = joined.replace(INNOCENT, ' ');
    return fragments.some((fragment) => suspect.includes(fragment));
  }

  return (name) => {
    let answer = answers.get(name);
    if (answer !== undefined) return answer;
    answer = test(name);
    if (answers.size >= MAX_REMEMBERED_NAMES) answers.clear();
    if (name.length <= MAX_REMEMBERED_LENGTH) answers.set(name, answer);
    return answer;
  };
}
