import type { LaterKind } from '../advice/later-results.js';
import { childrenOf, ownTime } from '../analysis/folded-tree.js';
import type { Branch, FoldedTree } from '../analysis/folded-tree.js';
import { printable } from '../system/messages.js';
import { counted, formatCount, formatDuration, formatShare } from '../system/units.js';
import { formatArgs, formatError, formatResult, shortened } from './call-text.js';
import { paintName } from './palette.js';
import type { Palette } from './palette.js';

const TIME_WIDTH = 8;
const SHARE_WIDTH = 5;
const MAX_ARGS_LENGTH = 60;
const MAX_RESULT_LENGTH = 32;
/** Even a free connection takes a moment to hand over. */
export const MIN_QUEUED_MS = 1;

export const LATER_NOTES: Record<LaterKind, string> = {
  thenable: 'returned a thenable, whose work is not timed',
  iterator: 'returned an iterator, whose work is not timed',
  observable: 'returned an observable, whose work is not timed',
  stream: 'returned a stream, whose work is not timed',
  callback: 'takes a callback, and the wait for it is not timed',
  promise: 'returned a promise, which lasts as long as the calls below it',
};

export interface TreeStyle {
  readonly palette: Palette;
  /** How many levels to show. */
  readonly depth?: number | undefined;
}

function columns(time: string, share: string, self: string): string {
  return `${time.padStart(TIME_WIDTH)} ${share.padStart(SHARE_WIDTH)} ${self.padStart(TIME_WIDTH)}`;
}

/** A blank where it is not known. */
function runningColumn({ running, unfinished, isRest }: Branch): string {
  return ` ${(running >= 0 && unfinished === 0 && !isRest ? formatDuration(running) : '').padStart(TIME_WIDTH)}`;
}

function describeNode({ details, calls, queued }: Branch, { dim, red, yellow }: Palette): string {
  if (!details) return '';
  const { status, rows, file, line } = details;
  return [
    calls === 1 && status !== undefined ? ` ${status >= 500 ? red(`${status}`) : status}` : '',
    calls === 1 && rows !== undefined ? dim(`  ${counted(rows, 'row')}`) : '',
    queued >= MIN_QUEUED_MS * calls ? yellow(`  ${formatDuration(queued)} waiting for a connection`) : '',
    file === undefined ? '' : dim(`  at ${printable(file)}:${line}`),
  ].join('');
}

function slowestPath(top: Branch): Set<Branch> {
  const path = new Set<Branch>();
  for (let branch = top; branch.children;) {
    branch = childrenOf(branch).reduce((slowest, each) => (each.covered > slowest.covered ? each : slowest));
    path.add(branch);
  }
  return path;
}

function describeCalls(branch: Branch, { dim, bold, yellow }: Palette): string {
  const { calls, args, result, total, covered, unfinished } = branch;
  if (calls === 1 && !branch.isRest) {
    const shownArgs = args === undefined ? '' : `(${shortened(formatArgs(args), MAX_ARGS_LENGTH)})`;
    return dim(shownArgs + (result === undefined ? '' : ` → ${shortened(formatResult(result), MAX_RESULT_LENGTH)}`));
  }
  const count = ` ${bold(yellow(`×${calls}`))}`;
  if (branch.isRest || unfinished > 0) return count;
  return count + dim(`  ${formatDuration(total / calls)} each${total > covered * 1.01 ? ', in parallel' : ''}`);
}

function describeEndings({ calls, errors, error, unfinished, late, later, isRest }: Branch, palette: Palette): string {
  const some = (count: number): string => (calls === 1 ? '' : `${formatCount(count)} `);
  return [
    errors > 0 ? palette.red(`  ✗ ${some(errors)}threw ${formatError(error)}`) : '',
    unfinished > 0 ? palette.yellow(`  ${some(unfinished)}unfinished`) : '',
    later && !isRest ? palette.yellow(`  (${LATER_NOTES[later]})`) : '',
    late > 0 && !isRest ? palette.dim(`  (${late < calls ? some(late) : ''}after its parent finished)`) : '',
  ].join('');
}

function countBelow(branch: Branch): number {
  return childrenOf(branch).reduce((sum, child) => sum + child.calls + countBelow(child), 0);
}

/** A heading, then a line for each branch: its time, its share of its parent's, its self time, its running time and its name. */
export function formatTree(
  { top, branches }: FoldedTree,
  title: string,
  { palette, depth = Infinity }: TreeStyle,
): string {
  const { dim, bold, yellow } = palette;
  const path = slowestPath(top);
  const hasRunning = branches.some(({ running }) => running > 0);
  const lines = [dim(`${columns('time', 'share', 'self')}${hasRunning ? '  running' : ''}   ${title}`)];

  function draw(branch: Branch, parent: Branch, lead: string, indent: string): void {
    const isSlowest = path.has(branch);
    const time = (branch.unfinished > 0 ? '>' : '') + formatDuration(branch.covered);
    // A call that outlasts its parent has no share of it.
    const hasShare = branch.late === 0 && branch.covered <= parent.covered * 1.005;
    const share = hasShare ? formatShare(branch.covered, parent.covered) : '';
    const figures =
      columns(time, share, branch.unfinished > 0 ? '' : formatDuration(ownTime(branch))) +
      (hasRunning ? runningColumn(branch) : '');
    const name = paintName(branch.name, palette, isSlowest ? bold : undefined);
    const hidden = branch.depth >= depth && branch.children ? dim(`  … ${counted(countBelow(branch), 'call')}`) : '';
    const notes =
      describeCalls(branch, palette) + describeNode(branch, palette) + describeEndings(branch, palette) + hidden;
    lines.push(`${figures} ${isSlowest ? yellow('▶') : ' '} ${dim(lead)}${name}${notes}`);
    if (hidden) return;
    childrenOf(branch).forEach((child, index, all) => {
      const isLast = index === all.length - 1;
      draw(child, branch, indent + (isLast ? '└─ ' : '├─ '), indent + (isLast ? '   ' : '│  '));
    });
  }

  for (const root of childrenOf(top)) draw(root, top, '', '');
  return `${lines.join('\n')}\n`;
}
