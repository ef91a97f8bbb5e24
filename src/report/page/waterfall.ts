import { counted, formatCount, formatDuration, formatShare } from '../../system/units.js';
import type { Call, Report, Request } from './data.js';
import { renderDetails } from './details.js';
import { element, fill, hueOf, onKeys, percent, shortName } from './elements.js';
import { findCause, groupCalls, ownTime, spanOf } from './groups.js';
import type { Finding, Group } from './groups.js';

const MAX_INDENT = 16;

function renderFinding({ methods }: Report, { kind, group, time }: Finding, span: number): HTMLElement {
  const code = ({ method }: Group): HTMLElement => element('code', {}, shortName(methods[method]!.name));
  const share = element('strong', {}, `${formatShare(time, span) || '100%'} of this request`);
  const words =
    kind === 'repeated'
      ? [share, ' is ', code(group.parent!), ' calling ', code(group), ` ${formatCount(group.count)} times in a row.`]
      : [share, ' is spent in ', code(group), ' itself.'];
  return element('p', { class: 'finding' }, ...words);
}

function renderFailure({ methods }: Report, { method, calls }: Group): HTMLElement {
  const error = element('strong', {}, calls.find((call) => call.error !== undefined)!.error);
  return element(
    'p',
    { class: 'finding failure' },
    element('code', {}, shortName(methods[method]!.name)),
    ' threw ',
    error,
  );
}

function renderHang({ methods }: Report, { method }: Group): HTMLElement {
  const name = element('code', {}, shortName(methods[method]!.name));
  return element(
    'p',
    { class: 'finding' },
    name,
    ' was ',
    element('strong', {}, 'still running'),
    ' when the recording ended.',
  );
}

/** Round steps of 1, 2 or 5 times a power of ten. */
function renderAxis(span: number): HTMLElement {
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const step = power * ([1, 2, 5].find((factor) => span / (power * factor) <= 6) ?? 10);
  const marks = Array.from({ length: span > 0 ? Math.ceil((span * 0.93) / step) : 0 }, (_, index) => {
    const label = index === 0 ? '0' : formatDuration(index * step).replace(/\.0+ /, ' ');
    return element('span', { style: `left:${percent(index * step, span)}` }, label);
  });
  const cells = ['Call', 'Time', 'Self'].map((text, index) => element('span', { class: index ? 'time' : '' }, text));
  return element(
    'div',
    { class: 'row axis', 'aria-hidden': true },
    ...cells,
    element('span', { class: 'lane' }, ...marks),
  );
}

function renderBar({ start, duration, error, unfinished, count }: Call, span: number): HTMLElement {
  const kind = error !== undefined ? 'failed' : unfinished || count !== undefined ? 'open' : '';
  return element('i', { class: kind, style: `left:${percent(start, span)};width:${percent(duration, span)}` });
}

function renderRow({ methods }: Report, group: Group, span: number, isCause: boolean): HTMLElement {
  const { name } = methods[group.method]!;
  const error = group.calls.find((call) => call.error !== undefined)?.error;
  const isUnfinished = group.calls.some((call) => call.unfinished);
  const args = group.count === 1 ? group.calls[0]!.args : undefined;
  const label = element(
    'span',
    { class: 'label', title: name, style: `--depth:${Math.min(group.depth, MAX_INDENT)}` },
    element('span', { class: 'twist', 'aria-hidden': true }),
    element('span', { class: 'name' }, shortName(name)),
    group.count > 1 && element('span', { class: 'badge' }, `×${formatCount(group.count)}`),
    isUnfinished && element('span', { class: 'aside warning' }, 'unfinished'),
    error === undefined
      ? args && element('span', { class: 'aside args dim' }, `(${args})`)
      : element('span', { class: 'aside error' }, `✗ ${error}`),
  );
  return element(
    'div',
    { class: isCause ? 'row cause' : 'row', role: 'treeitem', tabindex: -1, 'aria-level': group.depth + 1 },
    label,
    element('span', { class: 'time' }, (isUnfinished ? '>' : '') + formatDuration(group.covered)),
    element('span', { class: 'time dim' }, formatDuration(ownTime(group))),
    element(
      'span',
      { class: 'lane', style: `--hue:${hueOf(name)}` },
      ...group.calls.map((call) => renderBar(call, span)),
    ),
  );
}

function renderTree(
  report: Report,
  groups: Group[],
  span: number,
  cause: Group | undefined,
  first: Group,
): HTMLElement[] {
  const rows = new Map(groups.map((group) => [group, renderRow(report, group, span, group === cause)]));
  const tree = element('div', { class: 'rows', role: 'tree', 'aria-label': 'Calls' }, ...rows.values());
  const details = element('div', { class: 'details' });
  const closed = new Set<Group>();
  let selected = first;

  function select(group: Group | undefined, takesFocus: boolean = true): void {
    selected = group ?? selected;
    for (const [each, row] of rows) {
      row.hidden = each.parent !== undefined && (closed.has(each.parent) || Boolean(rows.get(each.parent)!.hidden));
      row.tabIndex = each === selected ? 0 : -1;
      row.ariaSelected = `${each === selected}`;
      if (each.children.length > 0) row.ariaExpanded = `${!closed.has(each)}`;
    }
    fill(details, ...renderDetails(report, selected));
    if (takesFocus) rows.get(selected)!.focus();
  }

  function toggle(group: Group): void {
    if (!closed.delete(group) && group.children.length > 0) closed.add(group);
    select(group);
  }

  const visible = (): Group[] => groups.filter((group) => !rows.get(group)!.hidden);
  const isOpen = (): boolean => selected.children.length > 0 && !closed.has(selected);
  const step = (by: number): void => select(visible()[visible().indexOf(selected) + by]);
  onKeys(tree, {
    ArrowDown: () => step(1),
    ArrowUp: () => step(-1),
    ArrowLeft: () => (isOpen() ? toggle(selected) : select(selected.parent)),
    ArrowRight: () => (isOpen() ? step(1) : toggle(selected)),
    Enter: () => toggle(selected),
    Home: () => select(groups[0]),
    End: () => select(visible().at(-1)),
  });
  for (const [group, row] of rows) {
    row.addEventListener('click', ({ target }) => ((target as Element).matches('.twist') ? toggle : select)(group));
  }
  select(first, false);
  return [element('div', { class: 'chart' }, renderAxis(span), tree), details];
}

interface Explanation {
  readonly headline: HTMLElement;
  /** The row to highlight, and the row to select. */
  readonly cause: Group | undefined;
  readonly first: Group;
}

function explain(report: Report, request: Request, groups: Group[], startsAtError: boolean): Explanation {
  const failure = startsAtError && groups.findLast(({ calls }) => calls.some((call) => call.error !== undefined));
  if (failure) return { headline: renderFailure(report, failure), cause: undefined, first: failure };
  const hang = request.calls[0]!.unfinished && groups.findLast(({ calls }) => calls.some((call) => call.unfinished));
  if (hang) return { headline: renderHang(report, hang), cause: hang, first: hang };
  const span = spanOf(request);
  const finding = findCause(groupCalls(request, true), span);
  const cause = groups.find(({ calls }) => calls[0] === finding.group.calls[0])!;
  return { headline: renderFinding(report, finding, span), cause, first: cause };
}

export function renderWaterfall(
  report: Report,
  request: Request,
  folds: boolean,
  startsAtError: boolean,
): HTMLElement[] {
  const span = spanOf(request);
  const groups = groupCalls(request, folds);
  const { headline, cause, first } = explain(report, request, groups, startsAtError);
  const facts = [formatDuration(span), counted(request.callCount, 'call'), new Date(request.start).toLocaleString()];
  const title = element('h3', {}, shortName(report.methods[groups[0]!.method]!.name));
  return [
    element('header', {}, title, element('span', { class: 'dim' }, [...facts, request.thread].join(' · '))),
    headline,
    ...renderTree(report, groups, span, cause, first),
    ...request.notes.map((note) => element('p', { class: 'hint note' }, note)),
  ];
}
