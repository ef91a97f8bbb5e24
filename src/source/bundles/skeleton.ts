// Leaves out the statements and blocks of a bundle that are not wanted. What is left is still a program, and parsing it
// costs little more than parsing the wanted parts alone.
import { countLeading } from '../declarations/binary-search.js';
import type { Range } from '../functions/table.js';
import { MAX_SOURCE_LENGTH, type Parsed, parseSource, walk } from '../parse.js';

export interface Skeleton {
  /** Its offsets are those of the whole text. */
  readonly parsed: Parsed;
  /** What was left out, in the order of the text. */
  readonly blanks: readonly Range[];
}

const enum Char {
  Space = 32,
  Quote = 34,
  Dollar = 36,
  Apostrophe = 39,
  OpenParenthesis = 40,
  CloseParenthesis = 41,
  Slash = 47,
  Semicolon = 59,
  Backslash = 92,
  Backtick = 96,
  OpenBrace = 123,
  CloseBrace = 125,
}

const MATTERS = new Uint8Array(128);
for (const char of '{}();/"\'`') MATTERS[char.charCodeAt(0)] = 1;

const REGEX = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//y;
const BEFORE_OPERAND = /(?<![\w$.#])(?:return|typeof|case|in|of|do|else|void|delete|throw|new|instanceof|yield|await)$/;
const BEFORE_CONDITION = /(?<![\w$.#])(?:if|while|for|with)\s*$/;
const ENDS_OPERAND = /(?:[\w$\]'"`/\u0080-\uffff]|\+\+|--|\d\.)$/;
/** Longer than each keyword above. */
const LOOK_BACK = 12;

export function checkReachedLength(length: number): void {
  if (length <= MAX_SOURCE_LENGTH) return;
  throw new Error(
    `the pointcuts reach more than ${MAX_SOURCE_LENGTH} characters of the bundle; narrow them, or "include"`,
  );
}

/** `wanted` is in the order of the starts. If the brackets do not pair, a `/` was misread, and nothing is left out. */
export function skeletonOf(text: string, wanted: readonly Range[]): Skeleton {
  const blanks = blanksIn(text, wanted) ?? [];
  const pieces: string[] = [];
  /** For each blank: where the text goes on after it, and how much shorter it has become by then. */
  const shifts: { at: number; by: number }[] = [];
  let [from, by] = [0, 0];
  for (const { start, end } of blanks) {
    pieces.push(text.slice(from, start));
    by += end - start - 1;
    shifts.push({ at: end - by, by });
    from = end;
  }
  checkReachedLength(text.length - by);
  const parsed = parseSource([...pieces, text.slice(from)].join(' '), 'js');
  const shifted = (offset: number): number =>
    offset + (shifts[countLeading(shifts, ({ at }) => at <= offset) - 1]?.by ?? 0);
  walk(parsed.program, (node) => {
    node.start = shifted(node.start);
    node.end = shifted(node.end);
  });
  return { parsed, blanks };
}

/** A loop of its own, which the engine optimises early. */
function nextMark(text: string, at: number): number {
  for (; at < text.length; at++) {
    const char = text.charCodeAt(at);
    if (char < 128 && MATTERS[char] === 1) break;
  }
  return at;
}

/** Whether what follows a statement may belong to it: `else`, `while`, or a block comment in front of one. */
function goesOn(text: string, at: number): boolean {
  // esbuild writes a comment in front of each module.
  while (at < text.length && (text.charCodeAt(at) <= Char.Space || text.startsWith('//', at))) {
    at = text[at] === '/' ? text.indexOf('\n', at) + 1 || text.length : at + 1;
  }
  const char = text[at];
  return (
    char === '/' || (char === 'e' && text.startsWith('else', at)) || (char === 'w' && text.startsWith('while', at))
  );
}

function blanksIn(text: string, wanted: readonly Range[]): Range[] | undefined {
  /** Starts and ends in turn. Most are soon replaced by the one around them, so they are no objects yet. */
  const blanks: number[] = [];
  let count = 0;
  /** For each open bracket its offset, and the end of a statement directly in it. The first is the file itself. */
  const opens = [-1];
  const cuts = [-1];
  let depth = 0;
  let [nextWanted, wantedUpTo] = [0, 0];
  let [commentEnd, beforeComment, lastParenthesis] = [0, 0, 0];

  /** False if something in the range is wanted. Ends must come in the order of the text. */
  function blank(start: number, end: number): boolean {
    for (; nextWanted < wanted.length && wanted[nextWanted]!.start < end; nextWanted++) {
      wantedUpTo = Math.max(wantedUpTo, wanted[nextWanted]!.end);
    }
    if (start < wantedUpTo) return false;
    if (start === end) return true;
    while (count > 0 && blanks[count - 2]! >= start) count -= 2;
    blanks[count++] = start;
    blanks[count++] = end;
    return true;
  }

  function endOfTokenBefore(at: number): number {
    while (at > commentEnd && text.charCodeAt(at - 1) <= Char.Space) at--;
    return at > commentEnd ? at : beforeComment;
  }

  function startsRegex(at: number): boolean {
    const upTo = (end: number): string => text.slice(Math.max(0, end - LOOK_BACK), end);
    const before = upTo(endOfTokenBefore(at));
    if (before.endsWith(')')) return BEFORE_CONDITION.test(upTo(lastParenthesis));
    return !ENDS_OPERAND.test(before) || BEFORE_OPERAND.test(before);
  }

  // Each of these takes the offset of a token, and gives that of its last character.

  function skipComment(at: number, ending: string): number {
    const found = text.indexOf(ending, at + 2);
    beforeComment = endOfTokenBefore(at);
    commentEnd = found < 0 ? text.length : found + ending.length;
    return commentEnd - 1;
  }

  function skipSlash(at: number): number {
    if (text[at + 1] === '/') return skipComment(at, '\n');
    if (text[at + 1] === '*') return skipComment(at, '*/');
    REGEX.lastIndex = at;
    return startsRegex(at) && REGEX.test(text) ? REGEX.lastIndex - 1 : at;
  }

  /** A template stops at its next `${`, whose `$` then counts as an open bracket. */
  function skipString(at: number, quote: number): number {
    for (at++; at < text.length; at++) {
      const char = text.charCodeAt(at);
      if (char === quote) break;
      if (char === Char.Backslash) at++;
      else if (char === Char.Dollar && quote === Char.Backtick && text[at + 1] === '{') return open(at) + 1;
    }
    return at;
  }

  function open(at: number): number {
    opens[++depth] = at;
    cuts[depth] = -1;
    return at;
  }

  function endStatement(at: number): void {
    if ((depth > 0 && text.charCodeAt(opens[depth]!) === Char.OpenParenthesis) || goesOn(text, at + 1)) return;
    if (cuts[depth]! < 0 || !blank(cuts[depth]!, at + 1)) cuts[depth] = at + 1;
  }

  for (let at = text.startsWith('#!') ? skipComment(0, '\n') : 0; at < text.length; at++) {
    at = nextMark(text, at);
    if (at === text.length) break;
    const char = text.charCodeAt(at);
    if (char === Char.OpenBrace || char === Char.OpenParenthesis) open(at);
    else if (char === Char.CloseBrace || char === Char.CloseParenthesis) {
      if (depth === 0) return undefined;
      const start = opens[depth--]!;
      const opener = text.charCodeAt(start);
      if ((opener === Char.OpenParenthesis) !== (char === Char.CloseParenthesis)) return undefined;
      if (opener === Char.OpenParenthesis) lastParenthesis = start;
      else if (opener === Char.Dollar) at = skipString(at, Char.Backtick);
      else blank(start + 1, at);
    } else if (char === Char.Semicolon) endStatement(at);
    else if (char === Char.Slash) at = skipSlash(at);
    else if (char === Char.Quote || char === Char.Apostrophe || char === Char.Backtick) at = skipString(at, char);
  }
  if (depth > 0) return undefined;
  return Array.from({ length: count / 2 }, (_, index) => ({ start: blanks[2 * index]!, end: blanks[2 * index + 1]! }));
}
