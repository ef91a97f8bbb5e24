import { counted, formatCount, formatDuration, formatShare, splitName } from '../../system/units.js';
import type { MethodFigures, Report } from './data.js';
import { button, element, fill, percent, searchBox, section } from './elements.js';

const PAGE_ROWS = 100;
const COLUMNS = {
  method: 'Method',
  self: 'Self',
  total: 'Total',
  calls: 'Calls',
  errors: 'Errors',
  p50: 'p50',
  p95: 'p95',
  p99: 'p99',
  max: 'Max',
} as const;

type Column = keyof typeof COLUMNS;

function renderRow({ methods, summary }: Report, row: MethodFigures): HTMLElement {
  const { name, place } = methods[row.method]!;
  const [packages, rest] = splitName(name);
  const time = (value: number): string => (row.calls === 0 ? '–' : formatDuration(value));
  const share = element('span', { class: 'meter', style: `--share:${percent(row.self, summary.self)}` });
  return element(
    'tr',
    {},
    element(
      'th',
      { scope: 'row' },
      element('code', {}, element('span', { class: 'dim' }, packages), rest),
      row.unfinished > 0 && element('span', { class: 'warning' }, ` ${formatCount(row.unfinished)} unfinished`),
      element('span', { class: 'place', title: place }, place.split(/[\\/]/).at(-1)),
    ),
    element('td', { title: formatShare(row.self, summary.self) }, time(row.self), share),
    element('td', {}, time(row.total)),
    element('td', {}, formatCount(row.calls)),
    element('td', { class: row.errors > 0 ? 'error' : 'dim' }, formatCount(row.errors)),
    ...[row.p50, row.p95, row.p99, row.max].map((value) => element('td', {}, time(value))),
  );
}

/** The table of methods, which any column sorts. */
export function renderMethods(report: Report): HTMLElement {
  const body = element('tbody');
  const foot = element('p', { class: 'more' });
  const nameOf = ({ method }: MethodFigures): string => report.methods[method]!.name;
  let sorted: Column = 'self';
  let isAscending = false;
  let limit = PAGE_ROWS;
  let matches: ((name: string) => boolean) | undefined;

  function compare(a: MethodFigures, b: MethodFigures): number {
    const order = sorted === 'method' ? nameOf(a).localeCompare(nameOf(b)) : a[sorted] - b[sorted];
    return isAscending ? order : -order;
  }

  function draw(): void {
    const rows = report.figures.filter((row) => !matches || matches(nameOf(row))).sort(compare);
    const showAll = (): void => {
      limit = Infinity;
      draw();
    };
    fill(body, ...rows.slice(0, limit).map((row) => renderRow(report, row)));
    fill(
      foot,
      rows.length === 0 && 'No method matches.',
      rows.length > limit && button({ class: 'tool' }, showAll, `Show all ${counted(rows.length, 'method')}`),
    );
    for (const [column, cell] of headings) {
      cell.ariaSort = column !== sorted ? null : isAscending ? 'ascending' : 'descending';
    }
  }

  function sortBy(column: Column): void {
    isAscending = column === sorted ? !isAscending : column === 'method';
    sorted = column;
    draw();
  }

  const headings = new Map(
    (Object.keys(COLUMNS) as Column[]).map((column) => {
      const sorter = button({}, () => sortBy(column), COLUMNS[column]);
      return [column, element('th', { scope: 'col' }, sorter)];
    }),
  );
  const filter = searchBox('Filter methods', (test) => {
    matches = test;
    draw();
  });
  draw();
  const table = element('table', {}, element('thead', {}, element('tr', {}, ...headings.values())), body);
  return section(
    'methods',
    'Methods',
    'Self time is the time that no traced child covers.',
    [filter],
    element('div', { class: 'card wide' }, table, foot),
  );
}
