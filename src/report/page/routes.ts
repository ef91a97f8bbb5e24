import { formatCount, formatDuration, formatShare } from '../../system/units.js';
import { ACTIVITIES } from './data.js';
import type { Breakdown, Route } from './data.js';
import { element, link, percent, section, span } from './elements.js';
import type { Child } from './elements.js';
import { KIND_TITLES } from './findings.js';
import { renderErrors } from './marks.js';
import { report, rootNoun } from './report.js';
import { toRequests } from './state.js';
import { renderTable } from './table.js';
import type { Column } from './table.js';

const FIRST_ROWS = 10;
const ACTIVITY_TITLES: Record<keyof Breakdown, string> = {
  running: 'running',
  query: 'queries',
  http: 'outgoing calls',
  other: 'waiting or not traced',
};

const QUERIES: Column<Route> = {
  title: 'Queries each',
  key: ({ queries }) => queries,
  cell: ({ queries }) => [formatCount(Math.round(queries))],
  isMinor: true,
};

function renderBreakdown({ breakdown, total }: Route, longest: number): Child[] {
  const present = ACTIVITIES.filter((activity) => breakdown?.[activity]);
  const whole = present.reduce((sum, activity) => sum + breakdown![activity], 0);
  const title = present.map((each) => `${formatShare(breakdown![each], whole)} ${ACTIVITY_TITLES[each]}`).join(', ');
  const parts = present.map((each) => {
    return element('i', { class: each, style: `width:${percent((breakdown![each] / whole) * total, longest)}` });
  });
  return [formatDuration(total), element('span', { class: 'stack', role: 'img', title }, ...parts)];
}

function renderName({ name, unfinished }: Route): Child[] {
  const kinds = new Set(report.findings.filter(({ route }) => route === name).map(({ kind }) => kind));
  return [
    link(toRequests({ route: name }), { class: 'name clamped', title: name }, name),
    ...[...kinds].map((kind) => span(`tag ${kind === 'error' ? 'failure' : ''}`, KIND_TITLES[kind])),
    unfinished > 0 && span('warning', `${formatCount(unfinished)} unfinished`),
  ];
}

function timeColumn(title: string, key: 'p50' | 'p95' | 'max'): Column<Route> {
  const cell = (route: Route): Child[] => [route.count > route.unfinished ? formatDuration(route[key]) : '–'];
  return { title, key: (route) => route[key], cell, isMinor: key !== 'p95' };
}

export function renderRoutes(): HTMLElement {
  const { routes, summary } = report;
  const longest = routes.reduce((most, route) => Math.max(most, route.total), 0);
  const columns: Column<Route>[] = [
    { title: summary.hasRequests ? 'Route' : 'Method', key: ({ name }) => name, cell: renderName },
    { title: 'Count', key: ({ count }) => count, cell: ({ count }) => [formatCount(count)] },
    { title: 'Failed', key: ({ errors }) => errors, cell: ({ errors }) => [renderErrors(errors)] },
    ...(routes.some(({ queries }) => queries > 0) ? [QUERIES] : []),
    timeColumn('p50', 'p50'),
    timeColumn('p95', 'p95'),
    timeColumn('Max', 'max'),
    {
      title: 'Time in all',
      key: ({ total }) => total,
      cell: (route) => renderBreakdown(route, longest),
      isMinor: true,
    },
  ];
  const legend = ACTIVITIES.filter((each) => routes.some(({ breakdown }) => breakdown?.[each])).map((each) =>
    span('legend minor', element('i', { class: each }), ACTIVITY_TITLES[each]),
  );
  const noun = summary.hasRequests ? 'route' : 'root';
  const table = renderTable({ noun, columns, firstSort: 'Time in all', firstRows: FIRST_ROWS, items: () => routes });
  return section(
    'routes',
    summary.hasRequests ? 'Routes' : 'Roots',
    `Choose one for its ${rootNoun}s.`,
    legend,
    table.node,
  );
}
