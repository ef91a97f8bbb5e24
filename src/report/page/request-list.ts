import { counted, formatDuration } from '../../system/units.js';
import type { Request } from './data.js';
import { element, fill, onKeys, reveal, span } from './elements.js';
import { renderStatus } from './marks.js';
import { labelOf, report } from './report.js';
import { clockOf } from './search.js';

const OPTION_HEIGHT = 50;
/** Only the options near the view are in the document. */
const DRAWN_OPTIONS = 50;
const PAGE_OPTIONS = 8;

export interface RequestList {
  readonly node: HTMLElement;
  show(requests: readonly Request[], chosen: Request | undefined): void;
}

/** `GET /users/7?full=1`, or the name of a root call. */
export function titleOf({ method, url }: Request): string {
  return url === undefined ? labelOf(method) : `${report.methods[method]!.name.split(' ', 1)[0]} ${url}`;
}

export function durationOf({ time, state }: Request): string {
  return (state === 'unfinished' ? '>' : '') + formatDuration(time);
}

function renderRemark({ status, state, error, until, calls }: Request): HTMLElement {
  if (state === 'unfinished') return span('warning', 'never finished');
  if (state === 'failed') return span('error', `✗ ${error ?? (status === undefined ? 'no answer' : 'failed')}`);
  if (until !== undefined) return span('warning', `work went on until ${formatDuration(until)}`);
  return span('dim', error === undefined ? counted(calls, 'call') : `caught ${error}`);
}

/** A list box for any number of requests. */
export function createRequestList(onChoose: (request: Request) => void): RequestList {
  const content = element('div');
  const node = element('div', { class: 'options', role: 'listbox', tabindex: 0, 'aria-label': 'Requests' }, content);
  let shown: readonly Request[] = [];
  let chosen = -1;
  let first = 0;

  function renderOption(request: Request, index: number): HTMLElement {
    const title = titleOf(request);
    const place = { 'aria-posinset': index + 1, 'aria-setsize': shown.length, style: `top:${index * OPTION_HEIGHT}px` };
    const option = element(
      'div',
      { id: `option-${index}`, role: 'option', title, 'aria-selected': index === chosen, ...place },
      span('name', title),
      span('time', durationOf(request)),
      span('remark', renderStatus(request.status), renderRemark(request)),
      span('clock dim', clockOf(request)),
    );
    option.addEventListener('click', () => choose(index));
    return option;
  }

  const firstToDraw = (): number => Math.max(0, Math.floor(node.scrollTop / OPTION_HEIGHT / 10) * 10 - 10);

  function draw(): void {
    first = firstToDraw();
    fill(content, ...shown.slice(first, first + DRAWN_OPTIONS).map((each, at) => renderOption(each, first + at)));
  }

  function show(requests: readonly Request[], request: Request | undefined): void {
    shown = requests;
    chosen = request ? requests.indexOf(request) : -1;
    content.style.height = `${requests.length * OPTION_HEIGHT}px`;
    node.setAttribute('aria-activedescendant', chosen < 0 ? '' : `option-${chosen}`);
    reveal(node, Math.max(0, chosen) * OPTION_HEIGHT, OPTION_HEIGHT);
    draw();
  }

  function choose(index: number): void {
    const request = shown[Math.max(0, Math.min(index, shown.length - 1))];
    if (!request) return;
    show(shown, request);
    onChoose(request);
  }

  node.addEventListener('scroll', () => first !== firstToDraw() && draw());
  onKeys(node, {
    ArrowDown: () => choose(chosen + 1),
    ArrowUp: () => choose(chosen - 1),
    PageDown: () => choose(chosen + PAGE_OPTIONS),
    PageUp: () => choose(chosen - PAGE_OPTIONS),
    Home: () => choose(0),
    End: () => choose(Infinity),
  });
  return { node, show };
}
