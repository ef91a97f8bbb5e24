import { type Diff, type Measure, MEASURES, type RouteChange, type RouteFigures } from '../analysis/diff.js';
import { printable } from '../system/messages.js';
import { counted, formatCount, formatDuration } from '../system/units.js';
import { alignColumns } from './columns.js';
import type { Palette } from './palette.js';

const MAX_SAME = 20;
const STATUS_WIDTH = 'better'.length;

function valueOf(figures: RouteFigures, measure: Measure): string {
  const value = figures[measure];
  if (measure === 'time') return formatDuration(value);
  if (measure === 'errors') return value === 0 ? '0' : `${formatCount(value)}/${formatCount(figures.count)}`;
  return value < 10 ? `${Math.round(value * 10) / 10}` : formatCount(Math.round(value));
}

function cellOf({ before, after, worse, better }: RouteChange, measure: Measure): string {
  const values = [...new Set([before, after].flatMap((figures) => (figures ? valueOf(figures, measure) : [])))];
  const hasChanged = worse.includes(measure) || better.includes(measure);
  if (!hasChanged || measure === 'errors' || before![measure] === 0) return values.join(' → ');
  const percent = Math.round(100 * (after![measure] / before![measure] - 1));
  return `${values.join(' → ')} (${percent > 0 ? '+' : '-'}${formatCount(Math.abs(percent))}%)`;
}

function headline(routes: readonly RouteChange[]): string {
  const counts = (['worse', 'better', 'new', 'gone'] as const).flatMap((status) => {
    const { length } = routes.filter((route) => route.status === status);
    return length > 0 ? `${formatCount(length)} ${status}` : [];
  });
  return `${counted(routes.length, 'route')}: ${counts.join(', ') || 'no change beyond noise'}.`;
}

/** A line for each route, with its median time and its means for one request. */
export function formatDiff({ routes }: Diff, { dim, bold, green, red, yellow }: Palette): string {
  const hidden = Math.max(routes.filter(({ status }) => status === 'same').length - MAX_SAME, 0);
  const shown = routes.slice(0, routes.length - hidden);
  const figures = shown.map((route) => MEASURES.map((measure) => cellOf(route, measure)));
  const [headings, ...rows] = alignColumns([MEASURES, ...figures]);
  const paints = { worse: red, better: green, new: yellow, gone: yellow, same: dim };
  const lines = shown.map(({ name, status, worse, better, isTimed, before, after }, index) => {
    const cells = MEASURES.map((measure, column) => {
      const cell = rows[index]![column]!;
      return worse.includes(measure) ? red(cell) : better.includes(measure) ? green(cell) : cell;
    });
    const isFew = before && after && !isTimed && !worse.includes('time') && !better.includes('time');
    const note = isFew ? dim('  (too few requests to compare times)') : '';
    return `${paints[status](status.padEnd(STATUS_WIDTH))}  ${cells.join('  ')}  ${printable(name)}${note}`;
  });
  return [
    bold(headline(routes)),
    '',
    dim(`${' '.repeat(STATUS_WIDTH)}  ${headings!.join('  ')}  route`),
    ...lines,
    ...(hidden > 0 ? [dim(`… and ${counted(hidden, 'more route')} without a change`)] : []),
    '',
  ].join('\n');
}
