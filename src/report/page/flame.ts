import { hierarchy, partition } from 'd3-hierarchy';
import type { HierarchyRectangularNode } from 'd3-hierarchy';
import { counted, formatDuration, formatShare } from '../../system/units.js';
import type { Frame, Report } from './data.js';
import { button, element, fill, hueOf, onKeys, percent, searchBox, section, shortName } from './elements.js';

type Box = HierarchyRectangularNode<Frame>;

const ROW_HEIGHT = 24;
/** Narrower frames are drawn only when zoomed in on. */
const MIN_SHARE = 0.001;

function layOut({ frames, summary }: Report): Box {
  const all: Frame = { parent: -1, method: -1, calls: summary.requests, errors: 0, self: 0, weight: summary.self };
  const children = new Map<Frame, Frame[]>([all, ...frames].map((frame) => [frame, []]));
  for (const frame of frames) children.get(frames[frame.parent] ?? all)!.push(frame);
  const weightBelow = (frame: Frame): number => children.get(frame)!.reduce((sum, { weight }) => sum + weight, 0);
  const root = hierarchy(all, (frame) => children.get(frame));
  return partition<Frame>()(root.sum((frame) => Math.max(0, frame.weight - weightBelow(frame))));
}

/** All calls merged by their path from the root, with zoom and search. */
export function renderFlame(report: Report): HTMLElement {
  const root = layOut(report);
  const graph = element('div', { class: 'flame', role: 'group', 'aria-label': 'Flame graph' });
  const status = element('p', { class: 'status' });
  const found = element('span', { class: 'hint', role: 'status' });
  const nameOf = ({ data }: Box): string => report.methods[data.method]?.name ?? 'All requests';
  let buttons = new Map<Box, HTMLElement>();
  let zoomed = root;
  let current = root;
  let matches: ((name: string) => boolean) | undefined;

  function describe(box: Box): void {
    const { calls, errors, self, weight, method } = box.data;
    const figures = [
      `${formatDuration(weight)} (${formatShare(weight, root.data.weight) || '0%'})`,
      ...(box === root ? [] : [`self ${formatDuration(self)}`]),
      counted(calls, 'call'),
      ...(errors > 0 ? [counted(errors, 'error')] : []),
    ];
    const place = element('span', { class: 'place' }, report.methods[method]?.place);
    fill(status, element('code', {}, nameOf(box)), element('span', {}, figures.join(' · ')), place);
  }

  function renderBox(box: Box): HTMLElement {
    const width = zoomed.x1 - zoomed.x0;
    const isAbove = box.depth <= zoomed.depth;
    const across = isAbove
      ? 'left:0;width:100%'
      : `left:${percent(box.x0 - zoomed.x0, width)};width:${percent(box.x1 - box.x0, width)}`;
    const name = nameOf(box);
    const kind = box === root ? 'all' : matches ? (matches(name) ? 'match' : 'faded') : '';
    const style = `${across};top:${box.depth * ROW_HEIGHT}px;--hue:${hueOf(name)}`;
    const label = element('span', {}, shortName(name), element('small', {}, formatDuration(box.data.weight)));
    const node = button(
      { class: kind, style, title: name, tabindex: box === current ? 0 : -1 },
      () => zoom(box),
      label,
    );
    for (const event of ['mouseenter', 'focus']) node.addEventListener(event, () => describe(box));
    return node;
  }

  function draw(): void {
    const isWide = (box: Box): boolean => box.x1 - box.x0 > MIN_SHARE * (zoomed.x1 - zoomed.x0);
    const boxes = [...zoomed.ancestors().reverse(), ...zoomed.descendants().slice(1).filter(isWide)];
    buttons = new Map(boxes.map((box) => [box, renderBox(box)]));
    graph.style.height = `${(boxes.at(-1)!.depth + 1) * ROW_HEIGHT}px`;
    fill(graph, ...buttons.values());
    reset.disabled = zoomed === root;
    describe(current);
  }

  function zoom(box: Box): void {
    zoomed = current = box;
    draw();
    buttons.get(box)!.focus();
  }

  function move(box: Box | null | undefined): void {
    if (!box) return;
    buttons.get(current)!.tabIndex = -1;
    buttons.get((current = box))!.tabIndex = 0;
    buttons.get(box)!.focus();
  }

  function moveSideways(by: number): void {
    const row = [...buttons.keys()].filter(({ depth }) => depth === current.depth);
    move(row[row.indexOf(current) + by]);
  }

  function matchedWeight(box: Box): number {
    if (box !== root && matches!(nameOf(box))) return box.data.weight;
    return (box.children ?? []).reduce((sum, child) => sum + matchedWeight(child), 0);
  }

  const reset = button({ class: 'tool' }, () => zoom(root), 'Reset zoom');
  const search = searchBox('Search frames', (test) => {
    matches = test;
    const weight = test ? matchedWeight(root) : 0;
    found.textContent = test ? (weight > 0 ? `${formatShare(weight, root.data.weight)} of the time` : 'No match') : '';
    draw();
  });
  onKeys(graph, {
    ArrowUp: () => move(current.parent),
    ArrowDown: () => move(current.children?.find((child) => buttons.has(child))),
    ArrowLeft: () => moveSideways(-1),
    ArrowRight: () => moveSideways(1),
    Escape: () => zoom(root),
  });
  draw();
  return section(
    'flame',
    'Flame graph',
    'All requests merged. Click or press Enter to zoom, Escape to go back.',
    [found, search, reset],
    element('div', { class: 'card' }, element('div', { class: 'frames' }, graph), status),
  );
}
