import type { MethodRow } from '../analysis/method-times.js';
import { printable } from '../system/messages.js';
import { counted, formatCount, formatDuration, formatShare } from '../system/units.js';
import { alignColumns } from './columns.js';
import { paintName } from './palette.js';
import type { Palette } from './palette.js';

export interface TableRow extends MethodRow {
  readonly unfinished?: number;
  readonly file?: string;
}

const COLUMNS = ['self', 'share', 'running', 'total', 'calls', 'errors', 'p50', 'p95', 'p99', 'max'] as const;

function cellOf(row: TableRow, column: (typeof COLUMNS)[number], allSelf: number): string {
  if (column === 'share') return formatShare(row.self, allSelf);
  if (column === 'calls' || column === 'errors') return formatCount(row[column]);
  const time = row[column];
  return row.calls === 0 || time === null ? '-' : formatDuration(time);
}

export interface TableOptions {
  readonly limit: number;
  /** The self time that shares are shares of. */
  readonly allSelf: number;
  readonly palette: Palette;
}

export function sumSelf(rows: readonly MethodRow[]): number {
  return rows.reduce((sum, { self }) => sum + self, 0);
}

/** A line for each of the first rows. The name stands last, since it may be long. */
export function formatMethodTable(rows: readonly TableRow[], { limit, allSelf, palette }: TableOptions): string {
  const shown = rows.slice(0, limit);
  const headings = COLUMNS.filter((column) => column !== 'running' || shown.some(({ running }) => running));
  const errors = headings.indexOf('errors');
  const figures = shown.map((row) => headings.map((column) => cellOf(row, column, allSelf)));
  const [header, ...cells] = alignColumns([headings, ...figures]);
  const files = new Map(rows.map(({ name }) => [name, new Set<string | undefined>()]));
  for (const { name, file } of rows) files.get(name)!.add(file);
  const lines = shown.map((row, index) => {
    const line = cells[index]!;
    line[errors] = (row.errors > 0 ? palette.red : palette.dim)(line[errors]!);
    const unfinished = row.unfinished ? palette.yellow(`  (${formatCount(row.unfinished)} unfinished)`) : '';
    const hasNamesake = row.file && files.get(row.name)!.size > 1;
    const file = hasNamesake ? palette.dim(`  ${printable(row.file)}`) : '';
    return `${line.join('  ')}  ${paintName(row.name, palette, palette.bold)}${file}${unfinished}\n`;
  });
  const rest = rows.length > limit ? `${palette.dim(`… and ${counted(rows.length - limit, 'more method')}`)}\n` : '';
  return `${palette.dim(`${header!.join('  ')}  method`)}\n${lines.join('')}${rest}`;
}
