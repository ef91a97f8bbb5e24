import { formatCount, formatDuration, splitName } from '../../system/units.js';
import type { MethodFigures } from './data.js';
import { element, includesText, searchBox, section, span } from './elements.js';
import type { Child } from './elements.js';
import { renderErrors, renderKind, renderMeter, renderMuted } from './marks.js';
import { report } from './report.js';
import { recall, remember } from './state.js';
import { renderTable } from './table.js';
import type { Column } from './table.js';

const FIRST_ROWS = 15;

function renderName(row: MethodFigures): Child[] {
  const method = report.methods[row.method]!;
  const [packages, rest] = splitName(method.name);
  return [
    element('code', { class: 'clamped', title: method.name }, renderKind(method), span('dim', packages), rest),
    renderMuted(method),
    row.unfinished > 0 && span('warning', `${formatCount(row.unfinished)} unfinished`),
    method.place !== '' && span('place', method.place),
  ];
}

function timeColumn(title: string, key: 'running' | 'total' | 'p50' | 'p95' | 'p99' | 'max'): Column<MethodFigures> {
  const cell = (row: MethodFigures): Child[] => [row.calls === 0 || row[key] === null ? '–' : formatDuration(row[key])];
  return { title, key: (row) => row[key] ?? -1, cell, isMinor: true };
}

/** The table of `heddle top`. */
export function renderMethods(): HTMLElement {
  const { figures, methods, summary } = report;
  const columns: Column<MethodFigures>[] = [
    { title: 'Method', key: ({ method }) => methods[method]!.name, cell: renderName },
    {
      title: 'Self',
      key: ({ self }) => self,
      cell: ({ self, calls }) => [calls === 0 ? '–' : formatDuration(self), renderMeter(self, summary.self)],
    },
    ...(figures.some(({ running }) => running) ? [timeColumn('Running', 'running')] : []),
    timeColumn('Total', 'total'),
    { title: 'Calls', key: ({ calls }) => calls, cell: ({ calls }) => [formatCount(calls)] },
    { title: 'Errors', key: ({ errors }) => errors, cell: ({ errors }) => [renderErrors(errors)], isMinor: true },
    timeColumn('p50', 'p50'),
    timeColumn('p95', 'p95'),
    timeColumn('p99', 'p99'),
    timeColumn('Max', 'max'),
  ];
  const matches = ({ method }: MethodFigures): boolean =>
    includesText(`${methods[method]!.name} ${methods[method]!.place}`, recall('filter') ?? '');
  const items = (): MethodFigures[] => figures.filter(matches);
  const table = renderTable({ noun: 'method', columns, firstSort: 'Self', firstRows: FIRST_ROWS, items });
  const filter = searchBox('Filter methods', recall('filter'), (text) => {
    remember({ filter: text });
    table.draw();
  });
  const hint = 'Self time is what no traced child covers. What is not running of it is waiting.';
  return section('methods', 'Methods', hint, [filter], table.node);
}
