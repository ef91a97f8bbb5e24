// Reads as much of SQL as PostgreSQL, MySQL, SQLite, SQL Server and Oracle have in common, and never fails.
import { forEachMatch, matchAt, type Stretch } from './stretch.js';

export type SqlToken =
  /** A keyword or an identifier. Only one without quotes has a `keyword`, in lower case. */
  | { readonly kind: 'name'; readonly name: string; readonly keyword: string; readonly isQualifier: boolean }
  /** A string, or a number that is long enough to be a PIN. */
  | { readonly kind: 'literal'; readonly stretch: Stretch }
  /** `position` counts the placeholders before it; `label` is the `1` of `$1`, or the `id` of `:id`. */
  | { readonly kind: 'placeholder'; readonly position: number; readonly label: string }
  | { readonly kind: 'sign'; readonly keyword: string }
  | { readonly kind: 'group'; readonly tokens: SqlToken[] };

const PLACEHOLDER = /\?\?|\?\d*|[$:]\w+|@\w+\b(?! ?=)|\$[{(/<[]\w+[})/>\]]|%[sLI]\b/.source;

const STATEMENT = new RegExp(
  [
    /\b(?:(?:insert|replace|merge|upsert)(?: \w+){0,2}\s+into|delete\s+from|set\s+password)\s/,
    /\b(?:create|alter)\s+(?:user|role|login)\s/,
    /\bupdate\s+\S{1,130}(?:\s+\S{1,64}){0,3}\s+set\s/,
    /(\b(?:select|grant)|^\s*(?:with|call|exec|execute|pragma))\s/,
    // A condition that is given to a query builder.
    new RegExp(
      `^[\\w."\`()]{1,130}(?: ?[=<>!]{1,2} ?| (?:i?like|in) )(?:\\w{0,20}\\()?(?:\\?|\\$\\d+|(?<!=):\\w+)(?![^\\s,):])`,
    ),
  ]
    .map(({ source }) => source)
    .join('|'),
  'i',
);
/** A sentence may have `select` or `call` in it too. */
const AFTER_COMMON_WORD = /\b(?:from|identified)\b|[(=]/i;
/** A longer text may have been cut before its `FROM`. */
const MAX_SENTENCE_LENGTH = 1000;
const MAY_BE_STATEMENT = /\s|=[?$]/;

const EXPRESSION = new RegExp(`(?:${PLACEHOLDER}|\\d+|null|default|true|false|case)(?![^\\s,);:])|\\w{0,32}\\(`, 'iy');
const BEFORE_COLUMN = /(?<=(?:^|[,(]|\b(?:set|where|and|or|on|update|when|not)\s)\s{0,40}[\w."`@]{0,130})/iy;
const COLUMN = /[\w."`]{1,130}/y;

const TOKEN = new RegExp(
  [
    /--.*|\/\*[^]*?(?:\*\/|$)|::\w*/,
    // A backslash escapes a quote in MySQL, and not in PostgreSQL, so what follows the quote decides.
    /(?<=^|\W)[enx]?('(?:''|\\\\|\\'(?![,);]|$)|[^'])*'?|\$(\w{0,16})\$[^]*?(?:\$\2\$|$)|\d{3}[\w.]*)/,
    new RegExp(`(${PLACEHOLDER})`),
    /("(?:""|\\"(?![,);]|$)|[^"])*"?|`[^`]*`?|\[[a-z_][\w ]{0,64}\])/,
    /([\w\x80-\uffff]+)/,
    /[(),;=]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gi',
);

/** After these, MySQL and SQLite take `"text"` for a string. */
const BEFORE_STRING = ['=', 'like', 'password', 'identified'];
const MAX_DEPTH = 32;
const MAX_NAME_LENGTH = 64;

/** Where SQL begins in a text, or -1. An error's message or a log line may have other words before it. */
export function statementStart(text: string): number {
  const match = MAY_BE_STATEMENT.test(text) ? STATEMENT.exec(text) : null;
  if (!match) return -1;
  const isSql = match[1] === undefined || text.length >= MAX_SENTENCE_LENGTH || AFTER_COMMON_WORD.test(text);
  return isSql ? match.index : -1;
}

/** Whether a name stands where SQL has a column. */
export function isSqlColumnAt(text: string, index: number): boolean {
  return matchAt(BEFORE_COLUMN, text, index) !== undefined;
}

/** Whether what follows `column =` is a placeholder, a number, a call or the column's namesake in another table. */
export function isSqlExpressionAt(text: string, index: number, column: string): boolean {
  if (matchAt(EXPRESSION, text, index) !== undefined) return true;
  const other = matchAt(COLUMN, text, index)?.replace(/["`]/g, '');
  return other?.endsWith(`.${column.slice(column.lastIndexOf('.') + 1)}`) === true;
}

export function keywordOf(token: SqlToken | undefined): string {
  return token && 'keyword' in token ? token.keyword : '';
}

/** The tokens of a text from `start` on, with what stands in parentheses as groups. */
export function sqlTokensOf(text: string, start: number): SqlToken[] {
  const open: SqlToken[][] = [[]];
  let position = 0;
  let isInValues = false;

  forEachMatch(TOKEN, text.slice(start), ({ 0: whole, 1: literal, 3: placeholder, 4: quoted, 5: word, index }) => {
    const tokens = open.at(-1)!;
    const end = start + index + whole.length;
    const isQualifier = text[end] === '.';
    const mayBeString = quoted?.[0] === '"' && !isQualifier && text[end - whole.length - 1] !== '.';
    const value = mayBeString && (isInValues || followsOperator(tokens)) ? quoted : literal;
    if (value !== undefined) {
      tokens.push({ kind: 'literal', stretch: { start: end - value.length, end, quote: /^["']/.exec(value)?.[0] } });
    } else if (placeholder !== undefined) {
      tokens.push({ kind: 'placeholder', position: position++, label: labelOf(whole) });
    } else if (quoted !== undefined || word !== undefined) {
      const name = (word ?? whole.slice(1, -1)).slice(0, MAX_NAME_LENGTH);
      const keyword = word === undefined ? '' : name.toLowerCase();
      if (keyword === 'values') isInValues = true;
      else if (keyword === 'on' || keyword === 'returning' || keyword === 'into') isInValues = false;
      tokens.push({ kind: 'name', name, keyword, isQualifier });
    } else if (whole === '(' && open.length < MAX_DEPTH) {
      open.push([]);
      tokens.push({ kind: 'group', tokens: open.at(-1)! });
    } else if (whole === ')') {
      if (open.length > 1) open.pop();
    } else if (whole.length === 1) {
      tokens.push({ kind: 'sign', keyword: whole });
    }
  });
  return open[0]!;
}

function labelOf(placeholder: string): string {
  return placeholder.startsWith('%') ? '' : placeholder.replace(/\W/g, '').slice(0, MAX_NAME_LENGTH);
}

function followsOperator(tokens: readonly SqlToken[]): boolean {
  const last = keywordOf(tokens.at(-1));
  return BEFORE_STRING.includes(last === 'by' ? keywordOf(tokens.at(-2)) : last);
}
