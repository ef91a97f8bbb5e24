import { forEachMatch } from './stretch.js';

const ESCAPE = /%([2-7][\da-f])|\\u00([2-7][\da-f])|&(quot|amp|lt|gt|#34|#39);|\\(["\\/])/gi;
const ENTITIES: Record<string, string> = { quot: '"', amp: '&', lt: '<', gt: '>', '#34': '"', '#39': "'" };

export interface Unescaped {
  readonly text: string;
  /** For each index of `text`, and for its end, the index in the escaped text. */
  readonly origins: readonly number[];
}

/** Undoes one level of the escapes that URLs, JSON and HTML have for ASCII. Gives nothing if there are none. */
export function unescaped(escaped: string): Unescaped | undefined {
  if (!escaped.includes('%') && !escaped.includes('\\') && !escaped.includes('&')) return undefined;
  const origins: number[] = [];
  let text = '';
  let copied = 0;
  const copyUpTo = (end: number): void => {
    text += escaped.slice(copied, end);
    for (let index = copied; index <= end; index++) origins.push(index);
  };
  forEachMatch(ESCAPE, escaped, ({ 1: inUrl, 2: inJson, 3: entity, 4: itself, index }) => {
    copyUpTo(index);
    text += itself ?? (entity ? ENTITIES[entity.toLowerCase()] : String.fromCharCode(parseInt(inUrl ?? inJson!, 16)));
    copied = ESCAPE.lastIndex;
  });
  if (copied === 0) return undefined;
  copyUpTo(escaped.length);
  return { text, origins };
}
