// The entry of the script that runs in the report's page.
import { counted, formatCount, formatDuration } from '../../system/units.js';
import { button, element, link, section } from './elements.js';
import { renderFindings } from './findings.js';
import { renderFlames } from './flame.js';
import { renderMethods } from './methods.js';
import { report, rootNoun } from './report.js';
import { renderRequests } from './requests.js';
import { renderRoutes } from './routes.js';
import { recall, remember, toRequests } from './state.js';

function applyTheme(): void {
  document.documentElement.dataset.theme = recall('theme') ?? '';
}

function switchTheme(): void {
  const isDark = recall('theme') ? recall('theme') === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  remember({ theme: isDark ? 'light' : 'dark' });
  applyTheme();
}

function renderFigures(): HTMLElement {
  const { requests, calls, failed, unfinished, muted } = report.summary;
  const figure = (count: number, words: string, kind?: string): (HTMLElement | string)[] => [
    element('strong', { class: kind }, formatCount(count)),
    ` ${words}`,
  ];
  const plural = (count: number, noun: string): HTMLElement =>
    element('li', {}, ...figure(count, count === 1 ? noun : `${noun}s`));
  const trouble = (count: number, tab: string, kind: string): HTMLElement | false =>
    count > 0 && element('li', {}, link(toRequests({ tab }), {}, ...figure(count, tab, kind)));
  return element(
    'ul',
    { class: 'figures' },
    plural(requests, rootNoun),
    plural(calls, 'call'),
    trouble(failed, 'failed', 'error'),
    trouble(unfinished, 'unfinished', 'warning'),
    muted > 0 && element('li', {}, link({ show: 'notes' }, {}, ...figure(muted, 'muted'))),
  );
}

function renderHeader(sections: readonly HTMLElement[]): HTMLElement {
  const { title, summary, threads } = report;
  const { calls, start, end } = summary;
  const where = threads.length === 1 ? threads[0] : counted(threads.length, 'thread');
  const when = [new Date(start).toLocaleString(), formatDuration(end - start), where];
  return element(
    'header',
    { class: 'top' },
    element(
      'div',
      {},
      element('h1', {}, element('span', { class: 'brand' }, 'Heddle'), title),
      element('p', { class: 'hint' }, calls > 0 ? when.join(' · ') : 'The recording holds no calls.'),
    ),
    renderFigures(),
    element(
      'nav',
      {},
      ...sections
        .filter(({ id }) => id !== 'notes')
        .map((each) => link({ show: each.id }, {}, each.querySelector('h2')!.textContent!)),
      button({ class: 'tool', 'aria-label': 'Switch between light and dark' }, switchTheme, '◐'),
    ),
  );
}

function renderNotes(): HTMLElement | false {
  const items = report.notes.map((note) => element('li', {}, note));
  return items.length > 0 && section('notes', 'Left out', '', [], element('ul', { class: 'dim' }, ...items));
}

/** Does what the address says. The place to show is then dropped from it, so that a reload stays where it is. */
function follow(): void {
  applyTheme();
  requests?.update();
  const target = sections.find(({ id }) => id === recall('show'));
  if (!target) return;
  remember({ show: '' });
  target.scrollIntoView();
  target.focus({ preventScroll: true });
}

const hasCalls = report.summary.calls > 0;
const requests = hasCalls ? renderRequests() : undefined;
const sections = [
  hasCalls && renderFindings(),
  report.routes.length > 0 && renderRoutes(),
  requests?.node,
  report.flames.length > 0 && renderFlames(),
  hasCalls && renderMethods(),
  renderNotes(),
].filter((each) => each instanceof HTMLElement);
document.title = `${report.title} · Heddle report`;
document.body.append(renderHeader(sections), element('main', {}, ...sections));
addEventListener('hashchange', follow);
follow();
