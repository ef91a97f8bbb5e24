// What stands below a waterfall: the chosen line, call by call.
import { counted, formatCount, formatDuration } from '../../system/units.js';
import type { Call } from './data.js';
import { element, span } from './elements.js';
import { describeSelfTime } from './headline.js';
import type { Line } from './lines.js';
import { renderKind, renderStatus } from './marks.js';
import { report } from './report.js';

function describeCall({ args, result, error, unfinished, url, status, rows, queued }: Call): HTMLElement {
  return element(
    'td',
    { class: 'values' },
    renderStatus(status),
    url,
    rows !== undefined && counted(rows, 'row'),
    queued !== undefined && span('warning', ` · waited ${formatDuration(queued)} for a connection`),
    args !== undefined && `(${args})`,
    result !== undefined && span('dim', ` → ${result}`),
    error !== undefined && span('error', ` threw ${error}`),
    unfinished !== undefined && span('warning', ' never finished'),
  );
}

function describeRow({ row, calls }: Line): string {
  const { count, total, time, self, running, queued, errors, unfinished, late, later } = row;
  const some = (number: number): string => (count === 1 ? '' : `${formatCount(number)} `);
  const facts = [
    count > 1 && counted(count, 'call'),
    count > 1 && !unfinished && `${formatDuration(total / count)} each${total > time * 1.01 ? ', in parallel' : ''}`,
    running !== undefined && `self time: ${describeSelfTime(self, running)}`,
    count > 1 && queued && `${formatDuration(queued)} waiting for a connection`,
    count > 1 && errors && `${formatCount(errors)} threw`,
    later,
    late && `${some(late)}began after the parent had finished`,
    calls.length < count && `${formatCount(calls.length)} listed: the first, the slowest and those that failed`,
  ];
  return facts.filter(Boolean).join(' · ');
}

/** The culprit comes first, and then the calls that failed or never finished. */
export function renderDetails(line: Line, culprit: Call | undefined): HTMLElement[] {
  const method = report.methods[line.row.method]!;
  const rank = (call: Call): number => (call === culprit ? 2 : call.error !== undefined || call.unfinished ? 1 : 0);
  const rows = line.calls
    .toSorted((a, b) => rank(b) - rank(a))
    .map((call) => {
      const cells = [formatCount(call.number), formatDuration(call.start), formatDuration(call.time)];
      return element('tr', {}, ...cells.map((text) => element('td', {}, text)), describeCall(call));
    });
  const headings = ['#', 'Start', 'Duration', ''].map((text) => element('th', {}, text));
  return [
    element(
      'p',
      {},
      renderKind(method),
      element('code', {}, method.name),
      span('place', line.row.source ?? method.place),
    ),
    element('p', { class: 'hint' }, describeRow(line)),
    element('table', {}, element('thead', {}, element('tr', {}, ...headings)), element('tbody', {}, ...rows)),
  ];
}
