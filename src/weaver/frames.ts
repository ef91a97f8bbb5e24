// Names the function at a position that the engine reports, in a stack trace or a profile.
import type { Row } from '../source/functions/table.js';
import { lineStartsOf } from '../source/lines.js';
import { writtenColumn } from '../source/marks.js';
import { candidatesOf, type WovenFile } from './woven-file.js';

/** Places are in the original source. */
export interface AppFrame {
  readonly name: string;
  readonly file: string;
  /** Where the function begins. */
  readonly line: number;
  /** The line of the position itself. */
  readonly positionLine: number;
  /** For code in a bundle that is not the app's. The name is then empty unless the map knows it. */
  readonly package?: string;
}

/** Lines count from 1 and columns from 0, in the text that runs. Gives nothing outside the files that the weaver has. */
export type FrameFinder = (file: string, line: number, column: number) => AppFrame | undefined;

const lineStarts = new WeakMap<WovenFile, readonly number[]>();

export function frameIn(file: WovenFile, line: number, column: number): AppFrame {
  const { source, insertions, weaving } = file;
  if (!lineStarts.has(file)) lineStarts.set(file, lineStartsOf(source.text));
  const lineStart = lineStarts.get(file)![line - 1] ?? 0;
  // The function that a test runner puts around a module begins in front of the first column.
  const offset = lineStart + Math.max(0, insertions ? writtenColumn(insertions, lineStart, column) : column);
  const positionLine = source.origin().lineOf(offset);
  const row = innermostRow(file, offset);
  if (!row) {
    const name = weaving.program.typeIn(source, undefined).name;
    return { name, file: source.origin().sourceFile, line: positionLine, positionLine };
  }
  // The running file may have given it another name than the table's.
  const known = file.links[file.table.rows.indexOf(row)]?.to;
  const named = file.named.size > 0 ? candidatesOf(file).filter((one) => one !== known && isSame(one.row, row)) : [];
  const method = (named.length === 1 ? named[0] : known)?.method ?? weaving.program.methodIn(source, row);
  return {
    name: `${method.declaringType.name}.${method.name}`,
    file: method.file(),
    line: method.line(),
    positionLine,
  };
}

function isSame(a: Row, b: Row): boolean {
  return a.start === b.start && a.end === b.end;
}

function innermostRow({ table }: WovenFile, offset: number): Row | undefined {
  let found: Row | undefined;
  for (const row of table.rows) {
    const isWritten = row.form !== 'handler' && row.form !== 'implicit' && !row.isGenerated;
    if (isWritten && row.start <= offset && offset < row.end && (!found || row.start > found.start)) found = row;
  }
  return found;
}
