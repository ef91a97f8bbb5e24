// Finds the values that a statement puts in a secret column, or compares with one.
import { type NameTest, namesSecretItself, setOf } from './secret-names.js';
import { keywordOf, type SqlToken, sqlTokensOf, statementStart } from './sql-tokens.js';
import { forEachMatch, type Stretch } from './stretch.js';

/** These end a term. A value is a secret if its term names one, as in `lower(token) IN (?, ?)`. */
const SEPARATORS = setOf(`; and or where from set on join select values value into update using having group order limit
  offset fetch returning output union when with valid identified`);
const BEFORE_TABLE = setOf('from join update');
/** Besides the usual names: `IDENTIFIED BY`, a session store's column, and the functions that take a key. */
const SECRET_WORDS = /^(?:identified|sid|(?:aes|pgp_sym)_(?:en|de)crypt|crypt)$/i;
/** In a table such as `api_keys`, these columns hold the secret. */
const CONTENT_COLUMNS = setOf('key value hash digest code');
const WORD = /[a-z_\x80-\uffff][\w\x80-\uffff]{1,63}/gi;
const MAY_HOLD_LITERAL = /['"]|\$\w{0,16}\$|(?<![\w$?:@])\d{3}/;
const MAY_HOLD_PLACEHOLDER = /[?$:@%]/;
const MAX_STATEMENT_LENGTH = 20_000;
const MAX_REMEMBERED_STATEMENTS = 200;

/** Tells by its index or its name whether a statement's parameter is a secret. */
export type ParameterTest = (key: string | number) => boolean;

type Value = Extract<SqlToken, { kind: 'literal' | 'placeholder' }>;

interface Search {
  readonly isSecret: NameTest;
  readonly values: Map<Value, boolean>;
  /** Remembers which groups name a secret, so that nested ones are read once. */
  readonly groups: Map<SqlToken, boolean>;
  isTableSecret: boolean;
}

function isSecretColumn(name: string, isSecret: NameTest): boolean {
  return namesSecretItself(name, isSecret) || SECRET_WORDS.test(name);
}

function isSeparator(token: SqlToken, next: SqlToken | undefined): boolean {
  const keyword = keywordOf(token);
  return keyword === 'value' ? next?.kind === 'group' : SEPARATORS.has(keyword);
}

/** Splits at commas, and before separators. */
function termsOf(tokens: readonly SqlToken[]): SqlToken[][] {
  const terms: SqlToken[][] = [[]];
  let openCases = 0;
  for (const [index, token] of tokens.entries()) {
    const keyword = keywordOf(token);
    if (keyword === 'case') openCases++;
    else if (keyword === 'end' && openCases > 0) openCases--;
    // `password = CASE WHEN … END` and `IDENTIFIED WITH plugin BY …` are one term each.
    const continues = openCases > 0 || keywordOf(tokens[index - 1]) === 'identified';
    if (keyword === ',') terms.push([]);
    else if (!continues && isSeparator(token, tokens[index + 1])) terms.push([token]);
    else terms.at(-1)!.push(token);
  }
  return terms;
}

function namesSecret(search: Search, token: SqlToken): boolean {
  if (token.kind === 'placeholder') return search.isSecret(token.label);
  if (token.kind === 'name') {
    if (token.isQualifier) return false;
    const isContent = search.isTableSecret && CONTENT_COLUMNS.has(token.name.toLowerCase());
    return isContent || isSecretColumn(token.name, search.isSecret);
  }
  if (token.kind !== 'group') return false;
  if (!search.groups.has(token)) {
    // A function's arguments speak for the term around them; a subquery or `(a = ? OR b = ?)` does not.
    const isList = !token.tokens.some((one, index) => isSeparator(one, token.tokens[index + 1]));
    search.groups.set(token, isList && token.tokens.some((one) => namesSecret(search, one)));
  }
  return search.groups.get(token)!;
}

/** For a list of names such as `(email, password)`, which of them are secrets. */
function columnsOf(search: Search, token: SqlToken | undefined): boolean[] | undefined {
  if (token?.kind !== 'group' || !token.tokens.every((one) => one.kind === 'name' || keywordOf(one) === ',')) return;
  return termsOf(token.tokens).map((term) => term.some((one) => namesSecret(search, one)));
}

function markAll(search: Search, tokens: readonly SqlToken[]): void {
  for (const token of tokens) {
    if (token.kind === 'group') markAll(search, token.tokens);
    else if (token.kind === 'literal' || token.kind === 'placeholder') search.values.set(token, true);
  }
}

/** Marks `(?, ?)`, or each row of `((?, ?), (?, ?))`, column by column. */
function markRows(search: Search, tokens: readonly SqlToken[], columns: readonly boolean[]): void {
  for (const token of tokens) {
    // MySQL's `VALUES ?` takes all rows in one parameter.
    if (token.kind === 'placeholder') search.values.set(token, columns.includes(true));
    if (token.kind !== 'group') continue;
    const cells = termsOf(token.tokens);
    const isRows = cells.every((cell) => cell.length === 1 && cell[0]!.kind === 'group');
    if (isRows) markRows(search, token.tokens, columns);
    else if (cells.length !== columns.length && columns.includes(true)) markAll(search, token.tokens);
    else cells.forEach((cell, index) => markTerm(search, cell, columns[index] === true));
  }
}

function markTerm(search: Search, term: readonly SqlToken[], isInSecretColumn = false): void {
  if (isInSecretColumn || term.some((token) => namesSecret(search, token))) return markAll(search, term);
  for (const token of term) {
    if (token.kind === 'group') markTerms(search, token.tokens);
    else if (token.kind === 'placeholder') search.values.set(token, false);
  }
}

/** Reads `users (email, password)`, or `users u`. Gives the columns that values will be inserted in. */
function readTable(search: Search, term: readonly SqlToken[]): boolean[] | undefined {
  search.isTableSecret ||= term.some((token) => token.kind === 'name' && search.isSecret(token.name));
  // Without a list of columns, any value for a table of secrets may be one.
  return columnsOf(search, term.at(-1)) ?? (search.isTableSecret ? [true] : undefined);
}

/** Marks a term that may be `(email, token) = (?, ?)`. */
function markCondition(search: Search, term: readonly SqlToken[]): void {
  const columns = term.length > 2 && term.at(-1)!.kind === 'group' ? columnsOf(search, term[0]) : undefined;
  if (columns) markRows(search, term.slice(1), columns);
  else markTerm(search, term);
}

function markTerms(search: Search, tokens: readonly SqlToken[]): void {
  /** Those of the `INSERT` at hand. */
  let columns: readonly boolean[] | undefined;
  let clause = '';
  let place = 0;
  for (const whole of termsOf(tokens)) {
    const opensClause = whole[0] !== undefined && isSeparator(whole[0], whole[1]);
    const term = opensClause ? whole.slice(1) : whole;
    if (opensClause) clause = keywordOf(whole[0]);
    place = opensClause ? 0 : place + 1;
    const keywords = term.map(keywordOf);
    if (clause === ';') columns = undefined;

    if (clause === 'identified') markAll(search, term);
    else if (clause === 'into' || keywords.includes('insert')) columns = readTable(search, term);
    else if (columns && (clause.startsWith('value') || keywords.includes('unnest'))) markRows(search, term, columns);
    else if (columns && clause === 'select') markTerm(search, term, columns[place]);
    else if (BEFORE_TABLE.has(clause) && !keywords.includes('=')) {
      // A table's name says nothing of the values in a subquery or a call beside it.
      readTable(search, term);
      markTerm(
        search,
        term.filter((token) => token.kind !== 'name'),
      );
    } else markCondition(search, term);
  }
}

/** The values of a statement, each with whether it is a secret. Most statements name none, and are not parsed. */
function valuesOf(text: string, start: number, isSecret: NameTest): Map<Value, boolean> | undefined {
  let isSuspect = false;
  forEachMatch(WORD, text, ({ 0: word }) => {
    isSuspect ||= isSecretColumn(word, isSecret);
  });
  if (!isSuspect && text.length < MAX_STATEMENT_LENGTH) return undefined;
  const search: Search = { isSecret, values: new Map(), groups: new Map(), isTableSecret: false };
  markTerms(search, sqlTokensOf(text, start));
  return search.values;
}

export function secretLiteralsOf(text: string, start: number, isSecret: NameTest): Stretch[] {
  if (!MAY_HOLD_LITERAL.test(text)) return [];
  const values = [...(valuesOf(text, start, isSecret) ?? [])];
  return values.flatMap(([value, isHidden]) => (isHidden && value.kind === 'literal' ? [value.stretch] : []));
}

function readParameters(text: string, isSecret: NameTest): ParameterTest | undefined {
  const placeholders = [...(valuesOf(text, 0, isSecret) ?? [])].flatMap(([value, isHidden]) =>
    value.kind === 'placeholder' ? [{ ...value, isHidden }] : [],
  );
  // `$1` and `@p1` are the first parameter, unless there is a `@p0`.
  const first = placeholders.some(({ label }) => /^p?0$/.test(label)) ? 0 : 1;
  const answers = new Map<string | number, boolean>();
  for (const { label, position, isHidden } of placeholders) {
    const number = /^p?(\d+)$/.exec(label)?.[1];
    for (const key of [label, number === undefined ? position : Number(number) - first]) {
      answers.set(key, isHidden || answers.get(key) === true);
    }
  }
  // Nothing is known of a parameter whose place lies beyond what was read.
  const isCut = text.length === MAX_STATEMENT_LENGTH;
  if (!isCut && !placeholders.some(({ isHidden }) => isHidden)) return undefined;
  return (key) => answers.get(typeof key === 'string' ? key.replace(/^[$:@]/, '') : key) ?? isCut;
}

/** An app runs the same few statements again and again. */
const remembered = new WeakMap<NameTest, Map<string, ParameterTest | undefined>>();

/** Gives nothing for a text that is no statement, or has no secret parameter. */
export function secretParametersOf(text: string, isSecret: NameTest): ParameterTest | undefined {
  const read = text.slice(0, MAX_STATEMENT_LENGTH);
  if (!MAY_HOLD_PLACEHOLDER.test(read) && read === text) return undefined;
  if (statementStart(read) < 0) return undefined;
  let statements = remembered.get(isSecret);
  if (!statements) remembered.set(isSecret, (statements = new Map()));
  if (statements.has(read)) return statements.get(read);
  // A copy, since a slice would keep the whole text alive.
  const statement = Buffer.from(read, 'utf16le').toString('utf16le');
  const parameters = readParameters(statement, isSecret);
  if (statements.size >= MAX_REMEMBERED_STATEMENTS) statements.clear();
  statements.set(statement, parameters);
  return parameters;
}
