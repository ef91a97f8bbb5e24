import { counted, formatCount, formatDuration } from '../../system/units.js';
import type { Report, Request } from './data.js';
import { button, element, fill, onKeys, percent, section, shortName } from './elements.js';
import { renderWaterfall } from './waterfall.js';

function renderOption({ methods, requests }: Report, request: Request): HTMLElement {
  const root = request.calls[0]!;
  const { name } = methods[root.method]!;
  const error = root.error ?? request.calls.find((call) => call.error !== undefined)?.error;
  const remark = request.isFailed
    ? element('span', { class: 'error' }, `✗ ${error ?? 'an error'}`)
    : element('span', { class: 'dim' }, counted(request.callCount, 'call'));
  return element(
    'div',
    { role: 'option', title: name, style: `--share:${percent(request.longest, requests[0]!.longest)}` },
    element('span', { class: 'name' }, shortName(name)),
    element('span', { class: 'time' }, (root.unfinished ? '>' : '') + formatDuration(request.longest)),
    root.unfinished && !request.isFailed ? element('span', { class: 'warning' }, 'never finished') : remark,
  );
}

/** The slowest and the failed requests, beside the waterfall of the chosen one. */
export function renderRequests(report: Report): HTMLElement {
  const slowest = report.requests.filter(({ isSlow }) => isSlow);
  const failed = report.requests.filter(({ isFailed }) => isFailed);
  const list = element('div', { class: 'options', role: 'listbox', 'aria-label': 'Requests' });
  const waterfall = element('div', { class: 'waterfall' });
  const folds = element('input', { type: 'checkbox', checked: '' });
  let shown = slowest;
  let chosen = 0;

  function choose(index: number, takesFocus: boolean): void {
    chosen = Math.max(0, Math.min(index, shown.length - 1));
    Array.from(list.children as HTMLCollectionOf<HTMLElement>).forEach((option, place) => {
      option.ariaSelected = `${place === chosen}`;
      option.tabIndex = place === chosen ? 0 : -1;
      if (place === chosen && takesFocus) option.focus();
    });
    const request = shown[chosen];
    if (request) fill(waterfall, ...renderWaterfall(report, request, folds.checked, shown === failed));
    else fill(waterfall, element('p', { class: 'empty' }, shown === failed ? 'No call threw.' : 'No calls.'));
  }

  function show(requests: Request[]): void {
    shown = requests;
    slowestTab.ariaPressed = `${requests === slowest}`;
    failedTab.ariaPressed = `${requests === failed}`;
    const options = requests.map((request) => renderOption(report, request));
    options.forEach((option, index) => option.addEventListener('click', () => choose(index, true)));
    fill(list, ...options);
    choose(0, false);
  }

  const failures = element(
    'span',
    { class: failed.length ? 'count error' : 'count' },
    formatCount(report.summary.failedRequests),
  );
  const slowestTab = button({}, () => show(slowest), 'Slowest');
  const failedTab = button({}, () => show(failed), 'Failed ', failures);
  folds.addEventListener('change', () => choose(chosen, false));
  onKeys(list, {
    ArrowDown: () => choose(chosen + 1, true),
    ArrowUp: () => choose(chosen - 1, true),
    Home: () => choose(0, true),
    End: () => choose(Infinity, true),
  });
  show(slowest);
  const picker = element('div', { class: 'picker' }, element('div', { class: 'tabs' }, slowestTab, failedTab), list);
  return section(
    'requests',
    'Requests',
    'Each root call, with all that it led to.',
    [element('label', {}, folds, 'Fold repeated calls')],
    element('div', { class: 'card split' }, picker, waterfall),
  );
}
