import { counted, formatCount, formatDuration } from '../../system/units.js';
import type { Call } from './data.js';
import { element, onKeys, percent, reveal, span } from './elements.js';
import type { Child } from './elements.js';
import type { Line } from './lines.js';
import { renderKind, renderMuted, renderStatus } from './marks.js';
import { labelOf, report } from './report.js';

const MAX_INDENT = 14;

/** Round steps of 1, 2 or 5 times a power of ten. */
function renderAxis(length: number, hasRunning: boolean): HTMLElement {
  const power = 10 ** Math.floor(Math.log10(length / 4));
  const step = power * ([1, 2, 5].find((factor) => length / (power * factor) <= 5) ?? 10);
  const marks = Array.from({ length: length > 0 ? Math.ceil((length * 0.87) / step) : 0 }, (_, index) => {
    const label = index === 0 ? '0' : formatDuration(index * step).replace(/\.0+ /, ' ');
    return element('span', { style: `left:${percent(index * step, length)}` }, label);
  });
  return element(
    'div',
    { class: 'row axis', 'aria-hidden': true },
    element('span', {}, 'Call'),
    span('time', 'Time'),
    span('time minor', 'Self'),
    hasRunning && span('time minor', 'Running'),
    span('lane', ...marks),
  );
}

function renderBars({ row, calls }: Line, length: number): HTMLElement[] {
  const bar = (kind: string, start: number, time: number): HTMLElement =>
    element('i', {
      class: kind,
      style: `left:min(${percent(start, length)},100% - 3px);width:${percent(time, length)}`,
    });
  const kindOf = ({ error, unfinished }: Call): string => (error !== undefined ? 'failed' : unfinished ? 'open' : '');
  const gaps = row.gap ? [bar('open', row.gap[0], row.gap[1] - row.gap[0])] : [];
  return [...gaps, ...calls.map((call) => bar(kindOf(call), call.start, call.time))];
}

function renderRemarks({ row, calls, depth }: Line): Child[] {
  const { count, error, errors = 0, unfinished, later, queued } = row;
  const only = count === 1 ? calls[0] : undefined;
  return [
    count > 1 && span('badge', `×${formatCount(count)}`),
    renderMuted(report.methods[row.method]!),
    depth > 0 && renderStatus(only?.status),
    only?.rows !== undefined && span('remark dim', counted(only.rows, 'row')),
    queued !== undefined && span('remark warning', `queued ${formatDuration(queued)}`),
    later !== undefined && element('span', { class: 'remark warning', title: later }, 'ends later'),
    unfinished !== undefined && span('remark warning', 'unfinished'),
    error === undefined
      ? only?.args && span('aside args dim', `(${only.args})`)
      : span('aside error', `✗ ${count > 1 ? `${formatCount(errors)} threw ` : ''}${error}`),
  ];
}

function renderLine(line: Line, length: number, hasRunning: boolean): HTMLElement {
  const { row, depth } = line;
  const method = report.methods[row.method]!;
  const label = element(
    'span',
    { class: 'label', title: method.name, style: `--depth:${Math.min(depth, MAX_INDENT)}` },
    element('span', { class: 'twist', 'aria-hidden': true }),
    renderKind(method),
    span('name', labelOf(row.method)),
    ...renderRemarks(line),
  );
  return element(
    'div',
    { class: 'row', role: 'treeitem', tabindex: -1, 'aria-level': depth + 1 },
    label,
    span('time', (row.unfinished ? '>' : '') + formatDuration(row.time)),
    span('time dim minor', row.unfinished ? '' : formatDuration(row.self)),
    hasRunning && span('time dim minor', row.running === undefined ? '' : formatDuration(row.running)),
    span(`lane ${method.kind ?? 'call'}-bar`, ...renderBars(line, length)),
  );
}

/** A tree of lines on a time axis of this `length`. Call `select` once its node is in the document. */
export function renderWaterfall(
  lines: readonly Line[],
  length: number,
  cause: Line | undefined,
  onSelect: (line: Line, isByReader: boolean) => void,
): { node: HTMLElement; select(line: Line): void } {
  const hasRunning = lines.some(({ row }) => row.running);
  const rows = new Map(lines.map((line) => [line, renderLine(line, length, hasRunning)]));
  const axis = renderAxis(length, hasRunning);
  const tree = element('div', { class: 'rows', role: 'tree', 'aria-label': 'Calls' }, ...rows.values());
  const node = element('div', { class: 'chart', style: `--times:${hasRunning ? 3 : 2}` }, axis, tree);
  const closed = new Set<Line>();
  let selected = lines[0]!;

  function select(line: Line | undefined, isByReader: boolean = true): void {
    selected = line ?? selected;
    for (const [each, row] of rows) {
      row.hidden = each.parent !== undefined && (closed.has(each.parent) || Boolean(rows.get(each.parent)!.hidden));
      row.tabIndex = each === selected ? 0 : -1;
      row.ariaSelected = `${each === selected}`;
      if (each.children.length > 0) row.ariaExpanded = `${!closed.has(each)}`;
    }
    onSelect(selected, isByReader);
    const row = rows.get(selected)!;
    if (isByReader) row.focus();
    else reveal(node, row.offsetTop - axis.offsetHeight, row.offsetHeight + axis.offsetHeight);
  }

  function toggle(line: Line): void {
    if (!closed.delete(line) && line.children.length > 0) closed.add(line);
    select(line);
  }

  const visible = (): Line[] => lines.filter((line) => !rows.get(line)!.hidden);
  const isOpen = (): boolean => selected.children.length > 0 && !closed.has(selected);
  const step = (by: number): void => select(visible()[visible().indexOf(selected) + by]);
  onKeys(tree, {
    ArrowDown: () => step(1),
    ArrowUp: () => step(-1),
    ArrowLeft: () => (isOpen() ? toggle(selected) : select(selected.parent)),
    ArrowRight: () => (isOpen() ? step(1) : toggle(selected)),
    Enter: () => toggle(selected),
    Home: () => select(lines[0]),
    End: () => select(visible().at(-1)),
  });
  for (const [line, row] of rows) {
    row.classList.toggle('cause', line === cause);
    row.addEventListener('click', ({ target }) => ((target as Element).matches('.twist') ? toggle : select)(line));
  }
  return { node, select: (line) => select(line, false) };
}
