import { PointcutError } from './syntax.js';

export const MAX_POINTCUT_LENGTH = 65_536;
export const MAX_POINTCUT_NESTING = 100;

export interface Token {
  /** A `word` is a whole dotted name with its wildcards, since no space may part one. */
  readonly kind: 'word' | 'string' | 'symbol' | 'end';
  readonly text: string;
  readonly at: number;
  readonly end: number;
}

const ASCII_WORD = /[\w$*.#-]+/y;
/** The folders of a file-based router are parts of names too: `app.(shop).posts.[id].@modal.page`. */
const ROUTE_FOLDER = /\[\[?[\w-]+\]\]?|(?:\([\w-]+\)|@[\w-]+)(?=\.)/y;
const QUOTED = /"((?:[^"\\]|\\[^])*)"|'((?:[^'\\]|\\[^])*)'/y;
const SPACE = /\s*/y;

/** Steps through the tokens of one pointcut, and counts how deeply its parser has nested. */
export class Scanner {
  readonly text: string;
  readonly #tokens: Token[];
  #index = 0;
  #depth = 0;

  constructor(text: string) {
    if (text.length > MAX_POINTCUT_LENGTH) {
      const message = `the pointcut is ${text.length} characters long, and the limit is ${MAX_POINTCUT_LENGTH}`;
      throw new PointcutError(message, 0, 'use wildcards, or split it over several entries');
    }
    this.text = text;
    this.#tokens = tokenize(text);
  }

  peek(ahead: number = 0): Token {
    return this.#tokens[Math.min(this.#index + ahead, this.#tokens.length - 1)]!;
  }

  next(): Token {
    const token = this.peek();
    this.#index++;
    return token;
  }

  /** Makes a token of its own from the last characters of the next word. */
  splitWord(tailLength: number): void {
    const { text, at, end } = this.peek();
    const head: Token = { kind: 'word', text: text.slice(0, -tailLength), at, end: end - tailLength };
    this.#tokens.splice(this.#index, 1, head, { kind: 'word', text: text.slice(-tailLength), at: head.end, end });
  }

  sees(text: string, ahead: number = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && token.kind !== 'string';
  }

  take(text: string): boolean {
    if (!this.sees(text)) return false;
    this.#index++;
    return true;
  }

  /** Sees an operator, or its word where a space follows: `or(..)` inside a pattern is a method's name. */
  seesOperator(symbol: string, word: string): boolean {
    return this.sees(symbol) || (this.sees(word) && this.peek(1).at > this.peek().end && !this.sees('..', 2));
  }

  takeOperator(symbol: string, word: string): boolean {
    return this.seesOperator(symbol, word) && this.take(this.peek().text);
  }

  expect(text: string, purpose: string): void {
    if (this.take(text)) return;
    const isCutShort = this.peek().kind === 'end';
    this.unexpected(`"${text}" ${purpose}`, isCutShort ? this.tryInserting(text) : undefined);
  }

  unexpected(wanted: string, hint?: string): never {
    const { kind, text } = this.peek();
    const found = kind === 'end' ? 'the end of the pointcut' : `"${text.slice(0, 40)}"`;
    return this.fail(`expected ${wanted}, but found ${found}`, hint ?? hintFor(this.peek()));
  }

  fail(message: string, hint?: string, at: number = this.peek().at): never {
    throw new PointcutError(message, at, hint);
  }

  /** A hint that shows the pointcut with something put in at an offset, in place of `replacing` characters. */
  tryInserting(addition: string, at: number = this.peek().at, replacing: number = 0): string {
    const mended = this.text.slice(0, at) + addition + this.text.slice(at + replacing);
    return mended.length > 160 ? `try "${addition.trim()}" here` : `try: ${mended.replace(/\s+/g, ' ').trim()}`;
  }

  nested<Result>(parse: () => Result): Result {
    if (++this.#depth > MAX_POINTCUT_NESTING) {
      this.fail(`the pointcut is nested more deeply than the limit of ${MAX_POINTCUT_NESTING}`, 'flatten it');
    }
    const result = parse();
    this.#depth--;
    return result;
  }

  /** Parses items parted by commas, up to and including the closing parenthesis. */
  list<Item>(parseItem: (index: number) => Item): Item[] {
    const items: Item[] = [];
    if (this.take(')')) return items;
    do items.push(parseItem(items.length));
    while (this.take(','));
    if (this.sees(':') || this.peek().kind === 'word') {
      this.unexpected('"," or ")"', 'list types only, parted by commas and without parameter names');
    }
    this.expect(')', 'to close the list');
    return items;
  }
}

function hintFor({ kind, text }: Token): string | undefined {
  if (kind !== 'symbol') return undefined;
  if (text === '|' || text === '&') return `the operator is ${text}${text}`;
  if (text === '/' || text === '\\') return 'join package names with dots, or match a path with file("glob")';
  return /[\u2018-\u201d]/.test(text) ? 'use straight quotes' : undefined;
}

function tokenize(text: string): Token[] {
  // Unicode classes take a millisecond to compile, which most pointcuts need not pay.
  const word = /[^ -~\s]/.test(text) ? /[\p{L}\p{M}\p{N}\p{Join_Control}_$*.#-]+/uy : ASCII_WORD;
  const tokens: Token[] = [];
  const read = (pattern: RegExp, at: number): RegExpExecArray | null => {
    pattern.lastIndex = at;
    return pattern.exec(text);
  };
  const tokenAt = (at: number): Token => {
    let name = read(word, at)?.[0] ?? '';
    for (let folder; name.endsWith('.') && (folder = read(ROUTE_FOLDER, at + name.length));) {
      name += folder[0];
      name += read(word, at + name.length)?.[0] ?? '';
    }
    if (name) return { kind: 'word', text: name.normalize(), at, end: at + name.length };
    const first = String.fromCodePoint(text.codePointAt(at)!);
    if (first === '"' || first === "'") {
      const quoted = read(QUOTED, at);
      if (!quoted) throw new PointcutError('this string is never closed', at, `end it with ${first}`);
      // Globs and regular expressions have their own use for backslashes, so only a quote is unescaped.
      const value = (quoted[1] ?? quoted[2]!).replace(/\\([^])/g, (pair, next) => (next === first ? next : pair));
      return { kind: 'string', text: value.normalize(), at, end: at + quoted[0].length };
    }
    const symbol = text.startsWith('&&', at) || text.startsWith('||', at) ? first + first : first;
    return { kind: 'symbol', text: symbol, at, end: at + symbol.length };
  };
  const skipSpace = (at: number): number => at + read(SPACE, at)![0].length;
  for (let at = skipSpace(0); at < text.length; at = skipSpace(tokens.at(-1)!.end)) tokens.push(tokenAt(at));
  tokens.push({ kind: 'end', text: '', at: text.trimEnd().length, end: text.length });
  return tokens;
}
