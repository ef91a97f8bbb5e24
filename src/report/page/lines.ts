// The lines of a waterfall: the rows of a tree, or one for each call.
import type { Call, Row, Tree } from './data.js';

export interface Line {
  readonly row: Row;
  readonly parent: Line | undefined;
  readonly depth: number;
  /** Those of its calls that the page holds. */
  readonly calls: Call[];
  readonly children: Line[];
}

function addLine(row: Row, parent: Line | undefined, calls: Call[]): Line {
  const line: Line = { row, parent, depth: parent ? parent.depth + 1 : 0, calls, children: [] };
  parent?.children.push(line);
  return line;
}

function flatten(line: Line): Line[] {
  return [line, ...line.children.flatMap(flatten)];
}

/** Each line stands before its children. */
export function foldedLines({ rows, calls }: Tree): Line[] {
  const lines: Line[] = [];
  for (const row of rows) lines.push(addLine(row, lines[row.parent], []));
  for (const call of calls) lines[call.row]!.calls.push(call);
  return flatten(lines[0]!);
}

/** Leaves out a call whose parent the page does not hold. */
export function unfoldedLines({ rows, calls }: Tree): Line[] {
  const lines: (Line | undefined)[] = [];
  for (const call of calls) {
    const { method, source, parent } = rows[call.row]!;
    const errors = call.error === undefined ? 0 : 1;
    const row: Row = { ...call, parent, method, source, count: 1, total: call.time, errors };
    lines.push(lines.length === 0 || lines[call.parent] ? addLine(row, lines[call.parent], [call]) : undefined);
  }
  return flatten(lines[0]!);
}
