/** Right-aligns each column. Colours are added afterwards, since they would count as width. */
export function alignColumns(rows: readonly (readonly string[])[]): string[][] {
  const widths = rows[0]!.map((_, column) => rows.reduce((width, row) => Math.max(width, row[column]!.length), 0));
  return rows.map((row) => row.map((cell, column) => cell.padStart(widths[column]!)));
}
