// The entry of the script that runs in the report's page.
import { counted, formatCount, formatDuration } from '../../system/units.js';
import type { Report } from './data.js';
import { button, element, section } from './elements.js';
import { renderFlame } from './flame.js';
import { renderMethods } from './methods.js';
import { renderRequests } from './requests.js';

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
}

function renderFigure(count: number, noun: string, kind?: string): HTMLElement {
  return element('li', {}, element('strong', { class: kind }, formatCount(count)), ` ${noun}`);
}

function renderHeader({ title, summary }: Report): HTMLElement {
  const { requests, calls, methods, failedRequests, unfinished, threads, start, end } = summary;
  const plural = (count: number, noun: string): HTMLElement => renderFigure(count, count === 1 ? noun : `${noun}s`);
  const when = [new Date(start).toLocaleString(), formatDuration(end - start), counted(threads, 'thread')];
  const links = Object.entries({ requests: 'Requests', flame: 'Flame graph', methods: 'Methods' });
  return element(
    'header',
    { class: 'top' },
    element(
      'div',
      {},
      element('h1', {}, element('span', { class: 'brand' }, 'Heddle'), title),
      element('p', { class: 'hint' }, calls > 0 ? when.join(' · ') : 'The recording holds no calls.'),
    ),
    element(
      'ul',
      { class: 'figures' },
      plural(requests, 'request'),
      plural(calls, 'call'),
      plural(methods, 'method'),
      failedRequests > 0 && renderFigure(failedRequests, 'failed', 'error'),
      unfinished > 0 && renderFigure(unfinished, 'unfinished', 'warning'),
    ),
    element(
      'nav',
      {},
      ...links.map(([id, text]) => element('a', { href: `#${id}` }, text)),
      button({ class: 'tool', 'aria-label': 'Switch between light and dark' }, switchTheme, '◐'),
    ),
  );
}

function renderNotes({ notes }: Report): HTMLElement | false {
  const items = notes.map((note) => element('li', {}, note));
  return items.length > 0 && section('notes', 'Left out', '', [], element('ul', { class: 'dim' }, ...items));
}

const report = JSON.parse(document.getElementById('data')!.textContent!) as Report;
document.title = `${report.title} · Heddle report`;
document.body.append(
  renderHeader(report),
  element('main', {}, renderRequests(report), renderFlame(report), renderMethods(report), renderNotes(report)),
);
