import { MASK } from './json.js';
import type { NameTest } from './secret-names.js';

const MAY_HOLD_SECRET = /[:=]|bearer |eyJ/i;

// People leave `@`, `/` and `#` unescaped in passwords, so one runs to the last `@`. A port is not one.
const URL_PASSWORD = /(:\/\/[^\s:/?#["]*:)(?!\d{1,5}(?:[/?#"',\s]|$))[^\s"]*(?=@)/g;
const CUT_URL_PASSWORD = /(:\/\/[^\s:/?#["]*:)(?!\d{1,5}[/?#"',])[^\s"]*$/;
const URL_TOKEN = /(:\/\/)[\w-]{20,}(?=@)/g;
const BEARER_TOKEN = /(\bbearer )[\w.~+/=-]{8,}/gi;
const WEB_TOKEN = /\beyJ[\w-]{8,}(?:\.[\w-]*){0,4}/g;

const LABEL = /(?<![\p{L}\w.%[\]-])([\p{L}\w.%[\]-]{1,64})(?:\\?["'])? *(?:=>|[:=]) */gu;
const VALUE = /\\".*?(?:\\"|$)|"(?:\\.|[^"\\])*"?|'[^']*'?|\[[^\]]*\]?|\{[^}]*\}?|[^\s&;"']+/sy;
const HEADER_VALUE = /[^\r\n"'\\][^\r\n]*/y;
const HEADER_WITH_SPACES = /authorization|cookie/i;
const SIGNED_URL_PARAMETER = /^(?:key|sig|(?:.*-)?signature)$/i;

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

/** Masks what follows a secret's name: in a query, a connection string, a header line or JSON text. */
function maskLabelled(text: string, isSecret: NameTest): string {
  let masked = '';
  let copied = 0;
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
    const quote = /^\\?["']/.exec(value)?.[0] ?? '';
    masked += text.slice(copied, start) + quote + MASK + quote;
    copied = LABEL.lastIndex = start + value.length;
  }
  return masked + text.slice(copied);
}

/** Masks the secrets inside a short text. `isCut` says that it is the start of a longer one. */
export function maskText(text: string, isSecret: NameTest, isCut: boolean): string {
  if (!MAY_HOLD_SECRET.test(text)) return text;
  let masked = text;
  if (text.includes('://')) {
    if (isCut) masked = masked.replace(CUT_URL_PASSWORD, `$1${MASK}`);
    masked = masked.replace(URL_PASSWORD, `$1${MASK}`).replace(URL_TOKEN, `$1${MASK}`);
  }
  return maskLabelled(masked, isSecret).replace(BEARER_TOKEN, `$1${MASK}`).replace(WEB_TOKEN, MASK);
}
