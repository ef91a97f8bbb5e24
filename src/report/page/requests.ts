import { formatCount } from '../../system/units.js';
import type { Request } from './data.js';
import { button, element, fill, searchBox, section, span } from './elements.js';
import { report, requests, rootNoun, treeOf } from './report.js';
import { createRequestList } from './request-list.js';
import { showRequest } from './request-view.js';
import { parseSearch } from './search.js';
import { recall, remember } from './state.js';
import type { Changes } from './state.js';

interface Tab {
  readonly id: string;
  readonly title: string;
  readonly holds: (request: Request) => boolean;
}

const TABS: readonly Tab[] = [
  { id: 'all', title: 'All', holds: ({ isOther }) => !isOther },
  { id: 'failed', title: 'Failed', holds: ({ isOther, state }) => !isOther && state === 'failed' },
  { id: 'unfinished', title: 'Unfinished', holds: ({ isOther, state }) => !isOther && state === 'unfinished' },
  { id: 'other', title: 'Other', holds: ({ isOther }) => isOther === true },
];

/** The time of an unfinished request is not known, so among the slowest those stand last. */
const ORDERS: Readonly<Record<string, (a: Request, b: Request) => number>> = {
  Slowest: (a, b) => Number(a.state === 'unfinished') - Number(b.state === 'unfinished') || b.time - a.time,
  Oldest: (a, b) => a.start - b.start,
  'Longest work': (a, b) => (b.until ?? b.time) - (a.until ?? a.time),
};

const routeNames = new Set(report.routes.map(({ name }) => name));
const restOfRoutes = report.routes.find(({ isRest }) => isRest)?.name;

function routeOf({ method, isOther }: Request): string | undefined {
  const { name } = report.methods[method]!;
  return routeNames.has(name) || isOther ? name : restOfRoutes;
}

/** Every request beside the chosen one. `update` shows what the state says, once the section is in the document. */
export function renderRequests(): { node: HTMLElement; update(): void } {
  const view = element('div', { class: 'request' });
  const routeFilter = element('span');
  const list = createRequestList((request) => {
    remember({ request: request.id, row: '', finding: '' });
    void open(request);
  });
  const tabs = TABS.filter((tab) => tab.id === 'all' || requests.some(tab.holds));
  const tabButtons = tabs.map(({ id }) => button({}, () => change({ tab: id })));
  const search = searchBox('Search', '', (text) => change({ search: text }));
  search.placeholder = 'URL, error, 5xx, >1s…';
  search.title = 'Words of the route, URL or error; 404 or 5xx; >100ms or <2s; a time such as 14:03';
  const order = element(
    'select',
    { 'aria-label': 'Order' },
    ...Object.keys(ORDERS).map((name) => element('option', {}, name)),
  );
  const folds = element('input', { type: 'checkbox' });
  let turn = 0;

  async function open(request: Request | undefined): Promise<void> {
    const own = ++turn;
    view.ariaBusy = 'true';
    const tree = request && (await treeOf(request));
    if (own !== turn) return;
    if (request) showRequest(view, request, tree);
    else fill(view, element('p', { class: 'empty' }, `No ${rootNoun} matches.`));
    view.ariaBusy = 'false';
  }

  function update(): void {
    const route = recall('route');
    const passes = parseSearch(recall('search') ?? '');
    const found = requests.filter((each) => passes(each) && (!route || routeOf(each) === route));
    const wanted = found.find(({ id }) => id === recall('request'));
    // A link names no tab, and may lead to a root call outside the requests.
    const implied = tabs.find(({ holds }) => (wanted ? holds(wanted) : route && found.some(holds)));
    const tab = tabs.find(({ id }) => id === recall('tab')) ?? implied ?? tabs[0]!;
    order.value = Object.keys(ORDERS).find((name) => name === recall('order')) ?? 'Slowest';
    const shown = found.filter(tab.holds).sort(ORDERS[order.value]);
    const chosen = wanted && tab.holds(wanted) ? wanted : shown[0];
    tabs.forEach((each, index) => {
      const { length } = found.filter(each.holds);
      const count = span(length > 0 ? `count ${each.id}` : 'count', formatCount(length));
      fill(tabButtons[index]!, `${each.title} `, count).ariaPressed = `${each === tab}`;
    });
    const clear = { class: 'tool chip', title: 'Show every route' };
    fill(routeFilter, route !== undefined && button(clear, () => change({ route: '' }), span('name', route), ' ✕'));
    search.value = recall('search') ?? '';
    folds.checked = !recall('unfold');
    list.show(shown, chosen);
    void open(chosen);
  }

  function change(changes: Changes): void {
    remember(changes);
    update();
  }

  order.addEventListener('change', () => change({ order: order.value }));
  folds.addEventListener('change', () => change({ unfold: folds.checked ? '' : 1, row: '' }));
  const picker = element(
    'div',
    { class: 'picker' },
    element('div', { class: 'finder' }, search, order),
    element('div', { class: 'tabs' }, ...tabButtons),
    list.node,
  );
  const node = section(
    'requests',
    report.summary.hasRequests ? 'Requests' : 'Root calls',
    routeFilter,
    [element('label', {}, folds, 'Fold repeated calls')],
    element('div', { class: 'card split' }, picker, view),
  );
  return { node, update };
}
