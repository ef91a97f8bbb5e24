// The small marks that several parts of the page share.
import { formatCount } from '../../system/units.js';
import type { Method } from './data.js';
import { element, percent, span } from './elements.js';
import { report } from './report.js';

export function renderStatus(status: number | undefined): HTMLElement | false {
  return status !== undefined && span(`code ${status >= 500 ? 'error' : status >= 400 ? 'warning' : ''}`, `${status}`);
}

export function renderKind({ kind }: Method): HTMLElement | false {
  return (kind === 'query' || kind === 'http') && span(`kind ${kind}`, kind);
}

export function renderMuted({ name }: Method): HTMLElement | false {
  const title = 'The budget stopped recording it. Its later calls count to their callers.';
  return report.muted.includes(name) && element('span', { class: 'remark dim', title }, 'muted');
}

export function renderErrors(count: number): HTMLElement {
  return span(count > 0 ? 'error' : 'dim', formatCount(count));
}

export function renderMeter(part: number, whole: number): HTMLElement {
  return element('span', { class: 'meter', style: `--share:${percent(part, whole)}` });
}
