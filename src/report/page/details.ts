import { formatCount, formatDuration } from '../../system/units.js';
import type { Call, Report } from './data.js';
import { element } from './elements.js';
import type { Group } from './groups.js';

function describeCall({ args, result, error, unfinished, count }: Call): HTMLElement {
  return element(
    'td',
    { class: 'values' },
    count !== undefined && element('span', { class: 'dim' }, `${formatCount(count)} more, summed up`),
    args !== undefined && `(${args})`,
    result !== undefined && element('span', { class: 'dim' }, ` → ${result}`),
    error !== undefined && element('span', { class: 'error' }, ` threw ${error}`),
    unfinished && element('span', { class: 'warning' }, ' never finished'),
  );
}

/** The name, the place and each call of a waterfall's row. */
export function renderDetails({ methods }: Report, { method, calls }: Group): HTMLElement[] {
  const { name, place } = methods[method]!;
  const hasValues = calls.some((call) => (call.args ?? call.error ?? call.count ?? call.unfinished) !== undefined);
  const headings = ['Start', 'Duration', 'Self', hasValues ? 'Values' : ''];
  const rows = calls.map((call) => {
    const times = [call.start, call.total ?? call.duration, call.self];
    return element('tr', {}, ...times.map((time) => element('td', {}, formatDuration(time))), describeCall(call));
  });
  const head = element('thead', {}, element('tr', {}, ...headings.map((text) => element('th', {}, text))));
  const table = element('table', {}, head, element('tbody', {}, ...rows));
  return [
    element('p', {}, element('code', {}, name), element('span', { class: 'place' }, place)),
    element('div', { class: 'scroll', tabindex: 0, role: 'group', 'aria-label': 'Calls' }, table),
  ];
}
