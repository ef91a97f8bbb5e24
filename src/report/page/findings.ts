import { formatDuration, formatShare } from '../../system/units.js';
import type { Finding } from './data.js';
import { element, link, section, span, withCode } from './elements.js';
import { report, rootNoun } from './report.js';
import { toRequests } from './state.js';

/** So many findings show their source at once. */
const FIRST_OPEN = 3;
/** How far, in characters, the rest of a wrapped source line is indented at most. */
const MAX_HANG = 10;

export const KIND_TITLES: Readonly<Record<Finding['kind'], string>> = {
  'n+1': 'N+1',
  sequential: 'Sequential waits',
  'slow-query': 'Slow query',
  'slow-http': 'Slow outgoing call',
  'pool-wait': 'Pool wait',
  cpu: 'CPU',
  blocking: 'Blocking call',
  error: 'Error',
  hung: 'Hung',
};

function renderSource({ source, place, function: name }: Finding, isOpen: boolean): HTMLElement | false {
  const where = [name !== undefined && element('code', {}, name), place !== '' && span('place', place)];
  if (source.length === 0) return where.some(Boolean) && element('p', { class: 'source' }, ...where);
  const lines = source.map(({ line, text, marked }, index) => {
    const isAfterGap = index > 0 && source[index - 1]!.line < line - 1;
    // A line that wraps goes on a little to the right of its own start.
    const style = `--hang:${Math.min(text.length - text.trimStart().length, MAX_HANG) + 2}ch`;
    const attributes = { 'data-line': line, class: isAfterGap ? 'gap' : undefined, style };
    return element(marked ? 'mark' : 'span', attributes, `${text}\n`);
  });
  const attributes = { class: 'source', open: isOpen ? '' : undefined };
  return element('details', attributes, element('summary', {}, ...where), element('pre', {}, ...lines));
}

function renderFinding(finding: Finding, index: number): HTMLElement {
  const { kind, route, time, share, summary, advice, example } = finding;
  const isTimed = kind !== 'error' && kind !== 'hung';
  const cost = `${formatDuration(time)} in all${share > 0 ? ` · ${formatShare(share, 1)} of such a ${rootNoun}` : ''}`;
  const head = element(
    'h3',
    {},
    span(`tag ${kind === 'error' ? 'failure' : ''}`, KIND_TITLES[kind]),
    route !== undefined && span('name', route),
    isTimed && span('hint', cost),
  );
  const show = toRequests({ finding: index, request: example });
  const story = element(
    'div',
    { class: 'story' },
    head,
    element('p', { class: 'summary' }, ...withCode(summary)),
    element('p', { class: 'dim' }, ...withCode(advice)),
    example !== undefined && link(show, { class: 'action' }, `Show a ${rootNoun}`),
  );
  return element('li', {}, story, renderSource(finding, index < FIRST_OPEN));
}

export function renderFindings(): HTMLElement {
  const { findings, summary } = report;
  const body =
    findings.length > 0
      ? element('ol', { class: 'card' }, ...findings.map(renderFinding))
      : element(
          'p',
          { class: 'card clear' },
          element('strong', {}, 'No findings. '),
          summary.hasRequests
            ? 'Nothing in these requests stands out.'
            : 'This recording holds no requests, queries or outgoing calls. "heddle diagnose" records them.',
        );
  return section('findings', 'Findings', findings.length > 1 && 'The costliest first.', [], body);
}
