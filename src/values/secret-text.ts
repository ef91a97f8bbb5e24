import { unescaped } from './escapes.js';
import { MASK } from './json.js';
import { findInPath, findLabelled, findPaired } from './secret-labels.js';
import type { NameTest } from './secret-names.js';
import { findShapes, findUrlPasswords } from './secret-shapes.js';
import { secretLiteralsOf } from './sql-secrets.js';
import { statementStart } from './sql-tokens.js';
import type { Stretch } from './stretch.js';

/** A text needs one of these to name a secret, or to escape one. Most have none. */
const PUNCTUATION = /[:=/%$'"(\\]|--/;
/** A URL in a URL's query is escaped once, and one in the query of that URL twice. */
const MAX_ESCAPE_LEVELS = 2;

function findSecrets(text: string, isSecret: NameTest, isCut: boolean, known: readonly string[], level = 0): Stretch[] {
  const found: Stretch[] = [];
  findShapes(text, found);
  for (const secret of known) findKnown(text, secret, found);
  if (!PUNCTUATION.test(text)) return found;

  const sqlStart = statementStart(text);
  if (sqlStart >= 0) found.push(...secretLiteralsOf(text, sqlStart, isSecret));
  findUrlPasswords(text, isCut, found);
  findLabelled(text, isSecret, sqlStart >= 0, found);
  findPaired(text, isSecret, found);
  findInPath(text, isSecret, found);

  const plain = level < MAX_ESCAPE_LEVELS ? unescaped(text) : undefined;
  if (!plain) return found;
  for (const { start, end, quote = '' } of findSecrets(plain.text, isSecret, isCut, known, level + 1)) {
    // Escaped quotes stay as they are written.
    const closing = quote !== '' && end - start > quote.length && plain.text.endsWith(quote, end) ? quote.length : 0;
    found.push({ start: plain.origins[start + quote.length]!, end: plain.origins[end - closing]! });
  }
  return found;
}

function findKnown(text: string, secret: string, found: Stretch[]): void {
  for (let start = text.indexOf(secret); start >= 0; start = text.indexOf(secret, start + 1)) {
    found.push({ start, end: start + secret.length });
  }
}

function withMasks(text: string, found: Stretch[]): string {
  let masked = '';
  let copied = 0;
  for (const { start, end, quote = '' } of found.sort((a, b) => a.start - b.start)) {
    if (start >= copied) masked += text.slice(copied, start) + quote + MASK + quote;
    copied = Math.max(copied, end);
  }
  return masked + text.slice(copied);
}

/**
 * Masks the secrets inside a short text, and the `known` ones. `isCut` says that it is the start of a longer one.
 * All are found before any is masked, since masking a part of one would hide the rest of it from the search.
 */
export function maskText(text: string, isSecret: NameTest, isCut: boolean, known: readonly string[] = []): string {
  const found = findSecrets(text, isSecret, isCut, known);
  return found.length === 0 ? text : withMasks(text, found);
}
