// Secrets that a text names: in a query, a connection string, a header, JSON, XML, a command line or a URL's path.
import { isOrdinaryName, isSessionId, isSessionName, type NameTest, namesSecretItself } from './secret-names.js';
import { isSqlColumnAt, isSqlExpressionAt } from './sql-tokens.js';
import { forEachMatch, matchAt, type Stretch } from './stretch.js';

const LABEL = /(?<![\p{L}\w.%[\]-])([\p{L}\w.%[\]-]{1,64})(?:\\?["'])?[ \t]*(?:=>|[:=])[ \t]*/gu;
const VALUE = /\\".*?(?:\\"|$)|"(?:\\.|[^"\\])*"?|'[^']*'?|\[[^\]]*\]?|\{[^}]*\}?|[^\s&;"']+/sy;
const HEADER_VALUE = /[^\r\n"'\\][^\r\n]*/y;
/** Words up to the end of the line, or to the next label. */
const PHRASE = /[^\s;"'[{\\][^\s;]*(?: (?![\w.-]{1,64} ?[:=])[^\s;]+)*/y;
const FIELD_START = /(?<=(?:^|[\n;])[ \t]{0,16})/y;
const HEADER_WITH_SPACES = /authorization|cookie/i;
const SECRET_WITH_SPACES = /(?:password|pwd|phrase|secret|mnemonic)$/i;
const SIGNED_URL_PARAMETER = /^(?:key|sig|ticket|(?:.*-)?signature)$/i;
const WEAK_NAME = /(?:code|session|sess|sid|me)$/i;
const SHORT_VALUE = /["']?[^\s&;"']{0,16}/y;
const MIN_CODE_LENGTH = 6;
const LONG_CODE_LENGTH = 16;
const OAUTH = /\bstate=|grant_type|client_id|redirect_uri|(?:callback|\bcb|auth|login|verify|reset)\w{0,10}\/?\?/i;

/** Other ways to put a name beside a value. */
const PAIRS: readonly RegExp[] = [
  /<(?<name>[\w:.-]{1,64})(?: [^<>]{0,200})?>(?<value><!\[CDATA\[[^\]]*|[^<]+)/dg,
  /(?<![\w-])--(?<name>[\w-]{2,64}) +(?<value>"[^"]*"?|'[^']*'?|[^\s-]\S*)/dg,
  // An attribute or a JSON member called `value`, and a part of a multipart form.
  /\b(?:name|key)"?[=:] ?"(?<name>[^"]{1,64})",? ?"?value"?[=:] ?"(?<value>(?:\\.|[^"\\])+)/dg,
  /form-data; name="(?<name>[^"]{1,64})"\r?\n\r?\n(?<value>[^\r\n]+)/dg,
  // What PostgreSQL and MySQL say of a duplicate.
  /\((?<name>[\w", ]{1,200})\)=\((?<value>[^)]+)/dg,
  /Duplicate entry '(?<value>.{1,200}?)' for key '(?:\w+\.)?(?<name>\w{1,64})/dg,
];
const MAY_HOLD_PAIR = /<\/|--|value|form-data|\)=\(|Duplicate entry/;

const LONG_SEGMENT = /\/[\w-]{8,}/g;
const ONE_TIME_LINK = /^(?:reset|verify|confirm|activate|invite|magic)(?:[-_]?(?:email|account|link))?$/i;

function valueAt(text: string, label: RegExpExecArray, isQuery: boolean): string | undefined {
  const start = label.index + label[0].length;
  if (isQuery) return matchAt(VALUE, text, start);
  if (HEADER_WITH_SPACES.test(label[1]!)) return matchAt(HEADER_VALUE, text, start) ?? matchAt(VALUE, text, start);
  const isField = SECRET_WITH_SPACES.test(label[1]!) && matchAt(FIELD_START, text, label.index) !== undefined;
  const isPhrase = isField && (label[0].includes(':') || text[label.index - 1] === ';');
  return (isPhrase ? matchAt(PHRASE, text, start) : undefined) ?? matchAt(VALUE, text, start);
}

/** In SQL, what follows `password =` may be a placeholder or an expression, which stays. */
export function findLabelled(text: string, isSecret: NameTest, isSql: boolean, found: Stretch[]): void {
  if (!text.includes(':') && !text.includes('=')) return;
  let isOauth: boolean | undefined;

  /** A `code` or a `session` is a secret only if its value and its surroundings say so. */
  function isSecretHere(name: string, start: number, isQuery: boolean): boolean {
    if (!WEAK_NAME.test(name)) return false;
    const value = matchAt(SHORT_VALUE, text, start)!.replace(/^["']/, '');
    if (name !== 'code') return text[start - 1] === '=' ? isSessionName(name) : isSessionId(name, value);
    if (value.length < MIN_CODE_LENGTH || /^[A-Z_]+$/.test(value)) return false;
    return (isQuery && value.length >= LONG_CODE_LENGTH) || (isOauth ??= OAUTH.test(text));
  }

  forEachMatch(LABEL, text, (label) => {
    const name = label[1]!;
    const start = LABEL.lastIndex;
    const before = text[label.index - 1];
    const isQuery = before === '?' || before === '&';
    // A host or a file before a colon, as in `//auth:8080` or `/token.js:12`, is not a label.
    if (before === '/' && label[0].endsWith(':')) return;
    if (!isSecret(name) && !(isQuery && SIGNED_URL_PARAMETER.test(name)) && !isSecretHere(name, start, isQuery)) return;
    const isColumn = isSql && label[0].includes('=') && isSqlColumnAt(text, label.index);
    if (
      isColumn &&
      (isSqlExpressionAt(text, start, name) || (isOrdinaryName(name) && !namesSecretItself(name, isSecret)))
    )
      return;
    const value = valueAt(text, label, isQuery);
    if (value === undefined) return;
    LABEL.lastIndex = start + value.length;
    found.push({ start, end: LABEL.lastIndex, quote: /^\\?["']/.exec(value)?.[0] });
  });
}

export function findPaired(text: string, isSecret: NameTest, found: Stretch[]): void {
  if (!MAY_HOLD_PAIR.test(text)) return;
  for (const pattern of PAIRS) {
    forEachMatch(pattern, text, ({ groups, indices }) => {
      const [start, end] = indices!.groups!.value!;
      if (isSecret(groups!.name!) && groups!.value!.trim() !== '') found.push({ start, end });
    });
  }
}

/** The token in a link such as `/reset-password/9f86d081`. */
export function findInPath(text: string, isSecret: NameTest, found: Stretch[]): void {
  if (!text.includes('/')) return;
  forEachMatch(LONG_SEGMENT, text, ({ 0: segment, index }) => {
    const end = index + segment.length;
    if (index === 0 || text[end] === '.' || !/\d/.test(segment) || !/[a-z]/i.test(segment)) return;
    const name = text
      .slice(Math.max(0, index - 40), index)
      .split('/')
      .at(-1)!;
    const isNamed = /^[\w-]+$/.test(name) && name !== 'auth' && namesSecretItself(name, isSecret);
    if (isNamed || ONE_TIME_LINK.test(name)) found.push({ start: index + 1, end });
  });
}
