// One request: its facts, a headline, the waterfall, and where its samples were.
import { counted, formatCount, formatDuration, splitName } from '../../system/units.js';
import type { Hotspot, Request, Tree } from './data.js';
import { renderDetails } from './details.js';
import { element, fill, span } from './elements.js';
import { headlineOf } from './headline.js';
import { foldedLines, unfoldedLines } from './lines.js';
import { renderMeter, renderStatus } from './marks.js';
import { isServed, report, startOf } from './report.js';
import { durationOf, titleOf } from './request-list.js';
import { clockOf } from './search.js';
import { recall, remember } from './state.js';
import { renderWaterfall } from './waterfall.js';

function renderFacts(request: Request): HTMLElement {
  const { id, method, url, status, calls, until } = request;
  const { name } = report.methods[method]!;
  const facts = [
    url !== undefined && name !== titleOf(request) && name,
    counted(calls, 'call'),
    `${startOf(request).toLocaleDateString()} ${clockOf(request)}`,
    report.threads.length > 1 && report.threads[parseInt(id)],
  ];
  return element(
    'header',
    {},
    element('h3', {}, renderStatus(status), titleOf(request)),
    element('strong', {}, durationOf(request)),
    until !== undefined && span('warning', `work went on until ${formatDuration(until)}`),
    span('dim', facts.filter(Boolean).join(' · ')),
  );
}

function shortName(method: number): string {
  return splitName(report.methods[method]!.name)[1];
}

function renderHotspot({ method, caller, time }: Hotspot, sampled: number): HTMLElement {
  const { name, place } = report.methods[caller ?? method]!;
  const names = [
    element('code', {}, shortName(method)),
    caller !== undefined && span('dim', ` from ${shortName(caller)}`),
  ];
  return element(
    'li',
    { title: `${name} ${place}` },
    span('time', formatDuration(time), renderMeter(time, sampled)),
    element('span', {}, ...names, span('place', place.split(/[\\/]/).at(-1))),
  );
}

function renderHotspots({ sampled, hotspots }: Tree): HTMLElement | false {
  if (hotspots.length === 0) return false;
  const title = element('p', {}, element('strong', {}, 'CPU'), span('hint', ` ${formatDuration(sampled)} in samples`));
  const items = hotspots.map((hotspot) => renderHotspot(hotspot, sampled));
  const attributes = { class: 'hotspots', tabindex: 0, role: 'group', 'aria-label': 'CPU samples' };
  return element('div', attributes, title, element('ol', {}, ...items));
}

/** What a request leaves running must not squeeze its own calls into a corner. */
function lengthOf(request: Request): number {
  const { time, until = time } = request;
  return isServed(request) ? Math.min(until, 2 * time) : until;
}

export function showRequest(view: HTMLElement, request: Request, tree: Tree | undefined): void {
  if (!tree) {
    const error = request.error !== undefined && element('p', { class: 'headline failure' }, request.error);
    const why = 'The page had no room for the calls of this one. "heddle tree" prints them.';
    fill(view, renderFacts(request), error, element('p', { class: 'empty' }, why));
    return;
  }
  const isFolded = !recall('unfold');
  const lines = isFolded ? foldedLines(tree) : unfoldedLines(tree);
  const finding = report.findings[Number(recall('finding'))];
  const { words, call, isFailure } = headlineOf(request, tree, finding?.example === request.id ? finding : undefined);
  const cause = call && lines.find(({ calls }) => calls.includes(call));
  const details = element('div', { class: 'details', tabindex: 0, role: 'group', 'aria-label': 'The chosen call' });
  const waterfall = renderWaterfall(lines, lengthOf(request), cause, (line, isByReader) => {
    fill(details, ...renderDetails(line, call)).scrollTop = 0;
    if (isByReader) remember({ request: request.id, row: lines.indexOf(line) });
  });
  const unlisted = isFolded ? 0 : request.calls - lines.length;
  const notes = [
    unlisted > 0 && `${formatCount(unlisted)} of its calls have no line here. The folded lines count them all.`,
    tree.lacksValues && 'The page had no room for some of its values.',
  ];
  fill(
    view,
    renderFacts(request),
    element('p', { class: isFailure ? 'headline failure' : 'headline' }, ...words),
    waterfall.node,
    element('p', { class: 'hint note' }, notes.filter(Boolean).join(' ')),
    element('div', { class: 'below' }, details, renderHotspots(tree)),
  );
  view.classList.toggle('has-failed', isFailure === true);
  const remembered = recall('request') === request.id ? lines[Number(recall('row'))] : undefined;
  waterfall.select(remembered ?? cause ?? lines[0]!);
}
