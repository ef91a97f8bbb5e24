import { counted } from '../../system/units.js';
import { button, element, fill } from './elements.js';
import type { Child } from './elements.js';
import { recall, remember } from './state.js';

export interface Column<Item> {
  readonly title: string;
  /** What it is sorted by. */
  readonly key: (item: Item) => number | string;
  readonly cell: (item: Item) => Child[];
  /** Left out on a narrow screen. */
  readonly isMinor?: boolean;
}

export interface TableOptions<Item> {
  /** What a row is, in the singular. */
  readonly noun: string;
  /** The first names the row. */
  readonly columns: readonly Column<Item>[];
  readonly firstSort: string;
  readonly firstRows: number;
  readonly items: () => readonly Item[];
}

/** A table that any column sorts. `draw` asks for its items anew. */
export function renderTable<Item>({ noun, columns, firstSort, firstRows, items }: TableOptions<Item>): {
  node: HTMLElement;
  draw(): void;
} {
  const body = element('tbody');
  const foot = element('p', { class: 'more' });
  const remembered = recall(`sort-${noun}`) ?? '';
  let isAscending = remembered.endsWith('-up');
  let sorted =
    columns.find(({ title }) => title === remembered.replace(/-up$/, '')) ??
    columns.find(({ title }) => title === firstSort)!;
  let limit = firstRows;

  function compare(first: Item, second: Item): number {
    const [a, b] = [sorted.key(first), sorted.key(second)];
    const order = typeof a === 'string' ? a.localeCompare(`${b}`) : a - Number(b);
    return isAscending ? order : -order;
  }

  function renderRow(item: Item): HTMLElement {
    const cells = columns.map(({ cell, isMinor }, index) =>
      index === 0
        ? element('th', { scope: 'row' }, ...cell(item))
        : element('td', { class: isMinor ? 'minor' : undefined }, ...cell(item)),
    );
    return element('tr', {}, ...cells);
  }

  function showAll(): void {
    limit = Infinity;
    draw();
  }

  function draw(): void {
    const rows = items().toSorted(compare);
    fill(body, ...rows.slice(0, limit).map(renderRow));
    fill(
      foot,
      rows.length === 0 && `No ${noun} matches.`,
      rows.length > limit && button({ class: 'tool' }, showAll, `Show all ${counted(rows.length, noun)}`),
    );
    columns.forEach((column, index) => {
      headings[index]!.ariaSort = column !== sorted ? null : isAscending ? 'ascending' : 'descending';
    });
  }

  function sortBy(column: Column<Item>): void {
    isAscending = column === sorted ? !isAscending : column === columns[0];
    sorted = column;
    remember({ [`sort-${noun}`]: column.title + (isAscending ? '-up' : '') });
    draw();
  }

  const headings = columns.map((column) => {
    const title = button({}, () => sortBy(column), column.title);
    return element('th', { scope: 'col', class: column.isMinor ? 'minor' : undefined }, title);
  });
  draw();
  const table = element('table', { class: 'list' }, element('thead', {}, element('tr', {}, ...headings)), body);
  return { node: element('div', { class: 'card wide' }, table, foot), draw };
}
