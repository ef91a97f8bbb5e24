import { MASK } from './json.js';
import type { NameTest } from './secret-names.js';

const MAY_HOLD_SECRET = /[:=]|bearer |eyJ/i;

// People leave `@`, `/` and `#` unescaped in passwords, so one runs to the last `@`. A port is not one.
const URL_PASSWORD = /(:\/\/[^\s:/?#["]*:)(?!\d{1,5}(?:[/?#"',\s]|$))[^\s"]*(?=@)/g;
const CUT_URL_PASSWORD = /(:\/\/[^\s:/?#["]*:)(?!\d{1,5}[/?#"',])[^\s"]*$/g;
const URL_TOKEN = /(:\/\/)[\w-]{20,}(?=@)/g;
const BEARER_TOKEN = /(\bbearer )[\w.~+/=-]{8,}/gi;
const WEB_TOKEN = /\beyJ[\w-]{8,}(?:\.[\w-]*){0,4}/g;

const LABEL = /(?<![\p{L}\w.%[\]-])([\p{L}\w.%[\]-]{1,64})(?:\\?["'])? *(?:=>|[:=]) */gu;
const VALUE = /\\".*?(?:\\"|$)|"(?:\\.|[^"\\])*"?|'[^']*'?|\[[^\]]*\]?|\{[^}]*\}?|[^\s&;"']+/sy;
const HEADER_VALUE = /[^\r\n"'\\][^\r\n]*/y;
const HEADER_WITH_SPACES = /authorization|cookie/i;
const SIGNED_URL_PARAMETER = /^(?:key|sig|(?:.*-)?signature)$/i;

/** Where a secret stands in a text, with the quotes around it if it has any. */
interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly quote: string;
}

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

/** What follows a secret's name: in a query, a connection string, a header line or JSON text. */
function findLabelled(text: string, isSecret: NameTest, found: Stretch[]): void {
  LABEL.lastIndex = 0;
  for (let label = LABEL.exec(text); label; label = LABEL.exec(text)) {
    const name = label[1]!;
    const before = text[label.index - 1];
    const isQuery = before === '?' || before === '&';
    // A host or a file before a colon, as in `//auth:8080` or `/token.js:12`, is not a label.
    if (before === '/' && label[0].endsWith(':')) continue;
    if (!isSecret(name) && !(isQuery && SIGNED_URL_PARAMETER.test(name))) continue;
    const start = LABEL.lastIndex;
    const isHeader = !isQuery && HEADER_WITH_SPACES.test(name);
    const value = (isHeader ? matchAt(HEADER_VALUE, text, start) : undefined) ?? matchAt(VALUE, text, start);
    if (value === undefined) continue;
    LABEL.lastIndex = start + value.length;
    found.push({ start, end: LABEL.lastIndex, quote: /^\\?["']/.exec(value)?.[0] ?? '' });
  }
}

/** A pattern's first group, if it has one, leads up to the secret and stays. */
function findShaped(text: string, pattern: RegExp, found: Stretch[]): void {
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    found.push({ start: match.index + (match[1]?.length ?? 0), end: pattern.lastIndex, quote: '' });
  }
}

function findKnown(text: string, secret: string, found: Stretch[]): void {
  for (let start = text.indexOf(secret); start >= 0; start = text.indexOf(secret, start + 1)) {
    found.push({ start, end: start + secret.length, quote: '' });
  }
}

function withMasks(text: string, found: Stretch[]): string {
  let masked = '';
  let copied = 0;
  for (const { start, end, quote } of found.sort((a, b) => a.start - b.start)) {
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
  const isSuspect = MAY_HOLD_SECRET.test(text);
  if (!isSuspect && known.length === 0) return text;
  const found: Stretch[] = [];
  if (isSuspect) {
    if (text.includes('://')) {
      if (isCut) findShaped(text, CUT_URL_PASSWORD, found);
      findShaped(text, URL_PASSWORD, found);
      findShaped(text, URL_TOKEN, found);
    }
    findLabelled(text, isSecret, found);
    findShaped(text, BEARER_TOKEN, found);
    findShaped(text, WEB_TOKEN, found);
  }
  for (const secret of known) findKnown(text, secret, found);
  return found.length === 0 ? text : withMasks(text, found);
}
