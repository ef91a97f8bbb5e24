import { lazy } from '../system/memo.js';

/** The offset at which each line starts, by JavaScript's idea of a line; of the first lines only, with `count`. */
export function lineStartsOf(text: string, count: number = Infinity): number[] {
  const starts = [0];
  if (count === Infinity && !/[\r\u2028\u2029]/.test(text)) {
    // Several times as fast, which counts in a bundle.
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
    return starts;
  }
  for (const end of text.matchAll(/\r\n?|[\n\u2028\u2029]/g))
    if (starts.push(end.index + end[0].length) >= count) break;
  return starts;
}

/** Gives the function that finds the line, counted from 1, of an offset. */
export function linesOf(text: string): (offset: number) => number {
  const starts = lazy(() => lineStartsOf(text));
  return (offset) => lineAt(starts(), offset);
}

export function lineAt(lineStarts: readonly number[], offset: number): number {
  let [low, high] = [0, lineStarts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (lineStarts[middle]! <= offset) low = middle;
    else high = middle;
  }
  return low + 1;
}

const REST_OF_LINE = /.*/y;

/** The offset of the next line break, or the end of the text. */
export function endOfLine(text: string, offset: number): number {
  REST_OF_LINE.lastIndex = offset;
  return REST_OF_LINE.test(text) ? REST_OF_LINE.lastIndex : text.length;
}
