// Packages such as `bindings` and `depd` find their caller by counting frames, and a shell would add one.
import type { FunctionTable, Row } from './table.js';

const READS_STACK = /\.prepareStackTrace\s*=[^=]/g;

/** Marks the functions that take the frames of the stack, and those in the file that call them. */
export function withStackReaders(table: FunctionTable, text: string): FunctionTable {
  const readers = text.includes('prepareStackTrace') ? rowsHolding(READS_STACK, table, text) : [];
  if (readers.length === 0) return table;
  const names = readers.flatMap(({ name }) => /^\w+$/.exec(name) ?? []);
  const callers = names.length > 0 ? rowsHolding(new RegExp(`\\b(?:${names.join('|')})\\(`, 'g'), table, text) : [];
  const marked = new Set([...readers, ...callers]);
  return {
    ...table,
    rows: table.rows.map((row) => (marked.has(row) ? { ...row, obstacle: row.obstacle ?? 'reads-stack' } : row)),
  };
}

/** For each match, the innermost function around it. */
function rowsHolding(pattern: RegExp, { rows }: FunctionTable, text: string): Row[] {
  const holds = ({ head, end, form }: Row, at: number): boolean =>
    head <= at && at < end && form !== 'handler' && form !== 'implicit';
  return Array.from(text.matchAll(pattern)).flatMap(({ index }) => rows.findLast((row) => holds(row, index)) ?? []);
}
