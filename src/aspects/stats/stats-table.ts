import type { MethodRow } from '../../analysis/method-times.js';
import { formatMethodTable, sumSelf } from '../../report/method-table.js';
import { describeMuted } from '../../report/muted.js';
import { createPalette } from '../../report/palette.js';
import { isColoured } from '../../system/colour.js';
import { formatMessage } from '../../system/messages.js';
import { counted, describeThread } from '../../system/units.js';
import type { Owner } from './stats-file.js';

const TABLE_ROWS = 20;

/** The table for stderr under its headline, or no text if there are no rows. */
export function formatStats(
  rows: readonly MethodRow[],
  muted: readonly string[],
  { pid, threadId }: Owner,
  limit: number = TABLE_ROWS,
): string {
  if (rows.length === 0) return '';
  const calls = rows.reduce((sum, row) => sum + row.calls, 0);
  const counts = `${counted(calls, 'call')} of ${counted(rows.length, 'method')}`;
  const palette = createPalette(isColoured('stderr'));
  const table = formatMethodTable(rows, { limit, allSelf: sumSelf(rows), palette });
  const note = muted.length > 0 ? formatMessage(describeMuted(muted)) : '';
  return formatMessage(`stats of ${describeThread(pid, threadId)}: ${counts}`) + table + note;
}
