import type { MethodRow } from '../analysis/method-times.js';
import { counted, formatCount, formatDuration, formatShare } from '../system/units.js';
import { paintName } from './palette.js';
import type { Palette } from './palette.js';

const HEADINGS = ['self', 'share', 'total', 'calls', 'errors', 'p50', 'p95', 'p99', 'max'];
const ERRORS = HEADINGS.indexOf('errors');

export interface TableRow extends MethodRow {
  readonly unfinished?: number;
}

function cellsOf(row: TableRow, allSelf: number): string[] {
  const time = (milliseconds: number): string => (row.calls === 0 ? '-' : formatDuration(milliseconds));
  const counts = [row.calls, row.errors].map(formatCount);
  const percentiles = [row.p50, row.p95, row.p99, row.max].map(time);
  return [time(row.self), formatShare(row.self, allSelf), time(row.total), ...counts, ...percentiles];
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
  const cells = shown.map((row) => cellsOf(row, allSelf));
  const widths = HEADINGS.map((heading, column) =>
    cells.reduce((width, line) => Math.max(width, line[column]!.length), heading.length),
  );
  const align = (line: string[]): string[] => line.map((cell, column) => cell.padStart(widths[column]!));
  const lines = shown.map((row, index) => {
    const line = align(cells[index]!);
    line[ERRORS] = (row.errors > 0 ? palette.red : palette.dim)(line[ERRORS]!);
    const unfinished = row.unfinished ? palette.yellow(`  (${formatCount(row.unfinished)} unfinished)`) : '';
    return `${line.join('  ')}  ${paintName(row.name, palette, palette.bold)}${unfinished}\n`;
  });
  const rest = rows.length > limit ? `${palette.dim(`… and ${counted(rows.length - limit, 'more method')}`)}\n` : '';
  return `${palette.dim(`${align(HEADINGS).join('  ')}  method`)}\n${lines.join('')}${rest}`;
}
