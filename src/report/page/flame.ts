import { hierarchy, partition } from 'd3-hierarchy';
import type { HierarchyRectangularNode } from 'd3-hierarchy';
import { counted, formatDuration, formatShare } from '../../system/units.js';
import type { FlameGraph, Frame } from './data.js';
import { button, element, fill, hueOf, includesText, onKeys, percent, searchBox, section, span } from './elements.js';
import { labelOf, report, rootNoun } from './report.js';
import { recall, remember } from './state.js';

type Box = HierarchyRectangularNode<Frame>;

const ROW_HEIGHT = 24;
/** Narrower frames are drawn only when zoomed in on, or searched for. */
const MIN_SHARE = 0.001;
const MAX_DRAWN_MATCHES = 200;
const MAX_LISTED_MATCHES = 6;

const KINDS: Record<FlameGraph['kind'], { title: string; top: string; hint: string }> = {
  requests: {
    title: report.summary.hasRequests ? 'Requests' : 'Calls',
    top: `All ${rootNoun}s`,
    hint: 'Calls that ran side by side share their time.',
  },
  samples: {
    title: 'CPU samples',
    top: 'All samples',
    hint: 'The stacks that were on the thread, libraries included.',
  },
  others: { title: 'Other calls', top: 'All other calls', hint: 'What ran outside the requests, such as start-up.' },
};

function layOut({ frames, calls, weight }: FlameGraph): Box {
  const all: Frame = { parent: -1, method: -1, calls, errors: 0, self: 0, weight };
  const children = new Map<Frame, Frame[]>([all, ...frames].map((frame) => [frame, []]));
  for (const frame of frames) children.get(frames[frame.parent] ?? all)!.push(frame);
  const weightBelow = (frame: Frame): number => children.get(frame)!.reduce((sum, child) => sum + child.weight, 0);
  const root = hierarchy(all, (frame) => children.get(frame));
  return partition<Frame>()(root.sum((frame) => Math.max(0, frame.weight - weightBelow(frame))));
}

function matches({ data }: Box): boolean {
  const search = recall('frames');
  return search !== undefined && data.method >= 0 && includesText(report.methods[data.method]!.name, search);
}

function matchedWeight(box: Box): number {
  return matches(box) ? box.data.weight : (box.children ?? []).reduce((sum, child) => sum + matchedWeight(child), 0);
}

/** One graph, with zoom and search. */
function renderGraph(flame: FlameGraph, reset: HTMLButtonElement): { nodes: HTMLElement[]; draw(): void } {
  const root = layOut(flame);
  const graph = element('div', { class: 'flame', role: 'group', 'aria-label': 'Flame graph' });
  const status = element('p', { class: 'status' });
  const found = element('p', { class: 'matches' });
  const nameOf = ({ data }: Box): string => report.methods[data.method]?.name ?? KINDS[flame.kind].top;
  const shortNameOf = (box: Box): string => (box === root ? nameOf(box) : labelOf(box.data.method));
  let buttons = new Map<Box, HTMLElement>();
  let zoomed = root.find(({ data }) => data === flame.frames[Number(recall('zoom'))]) ?? root;
  let current = zoomed;

  function describe(box: Box): void {
    const { calls, errors, self, weight, method } = box.data;
    const figures = [
      `${formatDuration(weight)} (${formatShare(weight, flame.weight) || '0%'})`,
      box !== root && `self ${formatDuration(self)}`,
      flame.kind !== 'samples' && counted(calls, 'call'),
      errors > 0 && counted(errors, 'error'),
    ];
    const place = span('place', report.methods[method]?.place);
    fill(status, element('code', {}, nameOf(box)), element('span', {}, figures.filter(Boolean).join(' · ')), place);
  }

  function renderBox(box: Box): HTMLElement {
    const width = zoomed.x1 - zoomed.x0;
    const across =
      box.depth <= zoomed.depth
        ? 'left:0;width:100%'
        : `left:min(${percent(box.x0 - zoomed.x0, width)},100% - 4px);width:${percent(box.x1 - box.x0, width)}`;
    const name = nameOf(box);
    const searched = matches(box) ? 'match' : 'faded';
    const kind =
      box === root ? 'all' : recall('frames') ? searched : `${report.methods[box.data.method]!.kind ?? 'call'}-bar`;
    const style = `${across};top:${box.depth * ROW_HEIGHT}px;--hue:${hueOf(name)}`;
    const label = element('span', {}, shortNameOf(box), element('small', {}, formatDuration(box.data.weight)));
    const node = button(
      { class: kind, style, title: name, tabindex: box === current ? 0 : -1 },
      () => zoom(box),
      label,
    );
    for (const event of ['mouseenter', 'focus']) node.addEventListener(event, () => describe(box));
    return node;
  }

  function listMatches(hits: readonly Box[]): void {
    const share = `${formatShare(matchedWeight(root), flame.weight) || '0%'} of the time`;
    const chips = hits.slice(0, MAX_LISTED_MATCHES).map((box) => {
      const title = `Zoom in on it, under ${nameOf(box.parent!)}`;
      const weight = span('dim', formatDuration(box.data.weight));
      return button({ class: 'tool chip', title }, () => zoom(box), span('name', shortNameOf(box)), weight);
    });
    fill(found, element('span', { class: 'hint', role: 'status' }, hits.length > 0 ? share : 'No match'), ...chips);
    found.hidden = !recall('frames');
  }

  function draw(): void {
    const hits = root.descendants().filter(matches);
    hits.sort((a, b) => b.data.weight - a.data.weight);
    const wanted = new Set(hits.slice(0, MAX_DRAWN_MATCHES).flatMap((box) => box.ancestors()));
    const isDrawn = (box: Box): boolean => wanted.has(box) || box.x1 - box.x0 > MIN_SHARE * (zoomed.x1 - zoomed.x0);
    const boxes = [...zoomed.ancestors().reverse(), ...zoomed.descendants().slice(1).filter(isDrawn)];
    if (!boxes.includes(current)) current = zoomed;
    buttons = new Map(boxes.map((box) => [box, renderBox(box)]));
    graph.style.height = `${(boxes.at(-1)!.depth + 1) * ROW_HEIGHT}px`;
    fill(graph, ...buttons.values());
    reset.disabled = zoomed === root;
    listMatches(hits);
    describe(current);
  }

  function zoom(box: Box): void {
    zoomed = current = box;
    remember({ zoom: box === root ? '' : flame.frames.indexOf(box.data) });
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

  reset.onclick = () => zoom(root);
  onKeys(graph, {
    ArrowUp: () => move(current.parent),
    ArrowDown: () => move(current.children?.find((child) => buttons.has(child))),
    ArrowLeft: () => moveSideways(-1),
    ArrowRight: () => moveSideways(1),
    Escape: () => zoom(root),
  });
  draw();
  return { nodes: [found, element('div', { class: 'frames' }, graph), status], draw };
}

/** All calls, or all samples, merged by their path from the root. */
export function renderFlames(): HTMLElement {
  const { flames } = report;
  const card = element('div', { class: 'card' });
  const hint = element('span');
  const reset = element('button', { type: 'button', class: 'tool' }, 'Reset zoom');
  let draw: () => void;

  function show(): void {
    const flame = flames.find(({ kind }) => kind === recall('flame')) ?? flames[0]!;
    const graph = renderGraph(flame, reset);
    draw = graph.draw;
    fill(card, ...graph.nodes);
    fill(hint, `${KINDS[flame.kind].hint} Choose a frame to zoom.`);
    switches.forEach((node, index) => (node.ariaPressed = `${flames[index] === flame}`));
  }

  const switches = flames.map(({ kind }) => {
    const choose = (): void => {
      remember({ flame: kind, zoom: '' });
      show();
    };
    return button({ class: 'tool' }, choose, KINDS[kind].title);
  });
  const search = searchBox('Search frames', recall('frames'), (text) => {
    remember({ frames: text.trim() });
    draw();
  });
  show();
  return section('flame', 'Flame graph', hint, [flames.length > 1 && span('switch', ...switches), search, reset], card);
}
