// What tells an edited text from the text as written.

/** The function that edited code calls. It is a global variable, but no property of `globalThis`. */
export const RUNTIME = '$heddle';

/** These stand around each insertion. They are vertical tabs and form feeds, which are white space to the engine. */
export const OPEN = '\v\v\v\f';
export const CLOSE = '\v\v\f\f';

const INSERTION = new RegExp(`${OPEN}[^]*?(?:${CLOSE}|$)`, 'g');

function hasMarks(text: string): boolean {
  return text.includes(OPEN) || text.includes(CLOSE);
}

/** Any part of an edited file, as it was written. It may begin or end inside an insertion. */
export function unedited(text: string): string {
  if (!hasMarks(text)) return text;
  const close = text.indexOf(CLOSE);
  const isInside = close >= 0 && text.lastIndexOf(OPEN, close) < 0;
  return text.slice(isInside ? close + CLOSE.length : 0).replace(INSERTION, '');
}

/** For each insertion in an edited file, its offset in the text as written and then its length. */
export function insertionsIn(code: string): Uint32Array {
  const numbers: number[] = [];
  let growth = 0;
  for (let start = code.indexOf(OPEN); start >= 0;) {
    const close = code.indexOf(CLOSE, start + OPEN.length);
    const end = close < 0 ? code.length : close + CLOSE.length;
    numbers.push(start - growth, end - start);
    growth += end - start;
    start = code.indexOf(OPEN, end);
  }
  return new Uint32Array(numbers);
}

/** A column of an edited line, in the text as written. Columns count from 0. One inside an insertion gives the place of the insertion. */
export function writtenColumn(insertions: Uint32Array, lineStart: number, column: number): number {
  let offset = lineStart + column;
  for (let index = 0; index < insertions.length && insertions[index]! < offset; index += 2) {
    const at = insertions[index]!;
    if (at >= lineStart) offset = Math.max(at, offset - insertions[index + 1]!);
  }
  return offset - lineStart;
}

/** The comment by which a method's text tells its file and its row. */
export function tagOf(fileId: number, row: number): string {
  return `/*${RUNTIME} ${fileId} ${row}*/`;
}

const TAG = /\/\*\$heddle (\d+) (\d+)\*\//g;

/** The first of these rows whose tag the text holds. A function in a default parameter has its tag in front. */
export function taggedRow(text: string, fileId: number, rows: readonly number[]): number | undefined {
  TAG.lastIndex = 0;
  for (let tag; (tag = TAG.exec(text));) {
    if (Number(tag[1]) === fileId && rows.includes(Number(tag[2]))) return Number(tag[2]);
  }
  return undefined;
}
