// A statement's name: its text with each literal and parameter as `?`, lists of them as one, and no comments.

export type SqlSystem = 'postgresql' | 'mysql' | 'sqlite';

const MAX_NAME_LENGTH = 2000;
const MAX_READ_LENGTH = 32_000;
const MAX_REMEMBERED = 500;

const WORD = /[a-z_\x80-\uffff][\w$\x80-\uffff]*/;
const NUMBER =
  /(?:(?<=[(,=<>[]\s?)[-+])?(?:\d|(?<![\w"`\])])\.\d)(?:e[-+]\d|[\w.])*|(?<!\b(?:is|not) )(?:true|false)(?![\w$])/;
const PLAIN_STRING = /[bnx]?'(?:[^']|'')*'?/;

/** The dialects differ in what ends a string, so each has its own tokens. What is left open runs to the end. */
function tokens(comment: RegExp, values: readonly RegExp[], quotedName: RegExp): RegExp {
  const value = [...values, NUMBER].map(({ source }) => source).join('|');
  return new RegExp(
    `(?<gap>\\s+|${comment.source})|(?<value>${value})|${quotedName.source}|${WORD.source}|::|[^]`,
    'iy',
  );
}

const TOKENS: Readonly<Record<SqlSystem, RegExp>> = {
  postgresql: tokens(
    /--[^\n\r]*|\/\*/,
    [
      /e'(?:[^'\\]|\\[^]?|'\s*')*'?/,
      /u&'(?:[^']|'')*'?/,
      PLAIN_STRING,
      /\$\d+/,
      /(?<tag>\$[\w\x80-\uffff]*\$)[^]*?(?:\k<tag>|$)/,
    ],
    /"[^"]*"?/,
  ),
  mysql: tokens(
    /(?:--(?=\s)|#)[^\n]*|\/\*[^]*?(?:\*\/|$)/,
    [/[bnx]?'(?:[^'\\]|\\[^]?|'')*'?/, /"(?:[^"\\]|\\[^]?|"")*"?/, /\?+|:\w+/],
    /`[^`]*`?/,
  ),
  sqlite: tokens(/--[^\n]*|\/\*[^]*?(?:\*\/|$)/, [PLAIN_STRING, /\?\d*|[:@$]\w+/], /"[^"]*"?|`[^`]*`?|\[[^\]]*\]?/),
};

/** `?, ?, ?`, and `?::int, ?::int`. */
const LIST = /(\?(?:::\w+)?)(?: ?, ?\1(?![\w:]))+/g;
/** `(?, NULL, DEFAULT)` */
const ROW = /\( ?(?:\?|null|default)(?: ?, ?(?:\?|null|default))+ ?\)/gi;
/** `(?, now()), (?, now())` */
const ROWS = /(\((?:[^()]|\([^()]*\))*\))(?: ?, ?\1)+/g;
/** The last row of a statement that was read only in part. */
const CUT_ROW = /(?<=\)) ?,(?: ?\((?:[^()]|\([^()]*\)?)*)? ?$/;

/** PostgreSQL's comments nest. */
function endOfComment(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  for (let depth = 1; depth > 0;) {
    const mark = marks.exec(text);
    if (!mark) return text.length;
    depth += mark[0] === '/*' ? 1 : -1;
  }
  return marks.lastIndex;
}

function withoutValues(system: SqlSystem, text: string): string {
  const token = TOKENS[system];
  const parts: string[] = [];
  token.lastIndex = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const { gap, value } = match.groups!;
    if (gap === '/*') token.lastIndex = endOfComment(text, token.lastIndex);
    if (gap === undefined) parts.push(value === undefined ? match[0] : '?');
    else if (parts.at(-1) !== ' ') parts.push(' ');
  }
  return parts.join('');
}

function readName(system: SqlSystem, text: string): string {
  const isCut = text.length > MAX_READ_LENGTH;
  const folded = withoutValues(system, text.slice(0, MAX_READ_LENGTH))
    .replace(LIST, '$1')
    .replace(ROW, '(?)')
    .replace(ROWS, '$1');
  const name = (isCut ? folded.replace(CUT_ROW, '') : folded).replace(/ ?; ?$/, '').trim();
  return isCut || name.length > MAX_NAME_LENGTH ? [name.slice(0, MAX_NAME_LENGTH), '…'].join('') : name;
}

/** An app runs the same few statements again and again. */
export function createSqlNamer(system: SqlSystem): (text: string) => string {
  const names = new Map<string, string>();
  return (text) => {
    if (text.length > 2 * MAX_NAME_LENGTH) return readName(system, text);
    let name = names.get(text);
    if (name === undefined) {
      if (names.size >= MAX_REMEMBERED) names.clear();
      names.set(text, (name = readName(system, text)));
    }
    return name;
  };
}
