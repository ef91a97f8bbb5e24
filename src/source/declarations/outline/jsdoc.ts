import type { Comment } from 'oxc-parser';
import { detached } from './entity.js';

export interface Tag {
  readonly name: string;
  /** What stands between its braces. */
  readonly type: string | undefined;
  readonly text: string;
  /** For an annotation that has them: its arguments, with their parentheses. */
  readonly arguments?: string | undefined;
}

export type Doc = readonly Tag[];

export interface Docs {
  /** The tags of the comments that stand right before these offsets. */
  at(...offsets: number[]): Doc;
  /** The comments that declare or import a type, and so belong to no code. */
  readonly standalone: readonly Doc[];
}

const STANDALONE = new Set(['typedef', 'callback', 'import', 'overload']);
const TAG = /(?<=^|\s)@([\p{L}_$][\p{L}\p{N}_$]*(?:\.[\p{L}_$][\p{L}\p{N}_$]*)*)(?=[\s({]|$)/gu;

/** A string, in which a parenthesis is only text, or a parenthesis. */
const PARENTHESIS = /'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\])*`|[()]/g;

export function readDocs(text: string, comments: readonly Comment[]): Docs {
  const attached = new Map<number, string>();
  const standalone: Doc[] = [];
  const spaces = /\s*/y;
  let next = { start: -1, target: -1 };
  for (const { type, value, start, end } of comments.toReversed()) {
    spaces.lastIndex = end;
    spaces.test(text);
    next = { start, target: spaces.lastIndex === next.start ? next.target : spaces.lastIndex };
    if (type !== 'Block' || !value.startsWith('*')) continue;
    const doc = /@(typedef|callback|import|overload)\b/.test(value) ? parseDoc(value) : [];
    if (doc.some((tag) => STANDALONE.has(tag.name))) standalone.push(doc);
    else if (!attached.has(next.target)) attached.set(next.target, value);
  }
  return {
    at: (...offsets) => [...new Set(offsets)].flatMap((offset) => parseDoc(attached.get(offset) ?? '')),
    standalone,
  };
}

export function tagsNamed(doc: Doc, ...names: string[]): Tag[] {
  return doc.filter((tag) => names.includes(tag.name));
}

/** The name that a tag is about: `a` in `[a=1] the first`. */
export function nameIn({ text }: Tag): string {
  return /^\[?\s*(?:\.\.\.)?((?:[\p{L}\p{N}_$.]|\[\](?=\.))*)/u.exec(text)![1]!;
}

export function isAnnotation(name: string): boolean {
  return /^\p{Lu}/u.test(name);
}

function parseDoc(comment: string): Doc {
  if (!comment.includes('@')) return [];
  const whole = comment.replace(/^[ \t]*\*+/gm, '');
  // Quoted code holds no tags. It keeps its length, so that an offset also holds in the whole text.
  const text = whole.replace(/```[^]*?```|`[^`\n]*`/g, (code) => `\`${'~'.repeat(code.length - 2)}\``);
  const starts: RegExpExecArray[] = [];
  for (const match of text.matchAll(TAG)) {
    if (!isAnnotation(match[1]!) || !isMention(text, match, starts.at(-1)?.[1])) starts.push(match);
  }
  return starts.map((match, index) => {
    const name = detached(match[1]!);
    const end = match.index + match[0].length;
    const body = text
      .slice(end, starts[index + 1]?.index)
      .trim()
      .replace(/`~+`/g, '``');
    if (name === 'import') return { name, type: undefined, text: body };
    return { name, ...splitType(body), arguments: isAnnotation(name) ? argumentsIn(whole.slice(end)) : undefined };
  });
}

/** The parentheses with which a text begins. If they never close, all of it, which then cannot be parsed. */
function argumentsIn(text: string): string | undefined {
  if (!/^[ \t]*\(/.test(text)) return undefined;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(PARENTHESIS)) {
    if (token === '(') depth++;
    else if (token === ')' && --depth === 0) return text.slice(0, index + 1);
  }
  return text;
}

/** Whether a capitalised tag is only spoken of, in a sentence or in an example. */
function isMention(text: string, match: RegExpExecArray, previousTag: string | undefined): boolean {
  const end = match.index + match[0].length;
  if (previousTag === 'example' && text[end] === '(') return true;
  const before = text.slice(text.lastIndexOf('\n', match.index) + 1, match.index).trim();
  if (before === '' || /^@\p{Lu}/u.test(before)) return false;
  const endsLine = /^(\([^\n]*\))?[ \t\r]*(@|\n|$)/.test(text.slice(end));
  return !endsLine || !(before.startsWith('@') || /[.!]$/.test(before)) || before.startsWith('@see');
}

/** Takes the type from `{Type} name` or `name {Type}`. */
function splitType(body: string): Omit<Tag, 'name'> {
  const lead = /^([\w$.[\]]+[ \t]+)?\{(?!@)/.exec(body);
  if (!lead) return { type: undefined, text: body };
  const end = closingOf(body, lead[0].length - 1, '{', '}');
  if (end < 0) return { type: undefined, text: body };
  return { type: body.slice(lead[0].length, end).trim(), text: ((lead[1] ?? '') + body.slice(end + 1)).trim() };
}

/** Where the bracket at `start` closes, or -1. */
export function closingOf(text: string, start: number, open: string, close: string): number {
  for (let [index, depth] = [start, 0]; index < text.length; index++) {
    if (text[index] === open) depth++;
    else if (text[index] === close && --depth === 0) return index;
  }
  return -1;
}
