import { createPalette, paintName, type Palette } from '../../report/palette.js';
import { timeOfDay } from '../../system/clock.js';
import { memoize } from '../../system/memo.js';
import { printable } from '../../system/messages.js';
import { formatValue } from '../../values/format.js';
import { formatCaller, type LineFormat, type LogLine } from './line.js';

const MAX_INDENTED_DEPTH = 20;
const DURATION_WIDTH = 10;
const SLOW_MS = 100;

/** Unlike `formatDuration`, it keeps the decimal points of a column of lines under one another. */
function alignedDuration(milliseconds: number): string {
  const text = milliseconds < 1000 ? `${milliseconds.toFixed(2)} ms` : `${(milliseconds / 1000).toFixed(2)} s `;
  return text.padStart(DURATION_WIDTH);
}

function formatOutcome({ result, error }: LogLine, { green, red }: Palette): string {
  if (error) return ` ${red(printable(`threw ${error.name}${error.message && ': '}${error.message}`))}`;
  return result === undefined ? '' : ` ${green('→')} ${formatValue(result)}`;
}

function formatCall(name: string, line: LogLine, palette: Palette): string {
  return `${name}(${line.args.map(formatValue).join(', ')})${formatOutcome(line, palette)}`;
}

const PLAIN = createPalette(false);

/** For a logger, which adds the time itself: `shop.Cart.add("tea", 2) → 7 (1.25 ms)` */
export function formatMessage(line: LogLine): string {
  return `${formatCall(printable(line.name), line, PLAIN)} (${alignedDuration(line.duration).trim()})`;
}

/** `14:03:07.219    1.25 ms  shop.Cart.add("tea", 2) → 7` */
export function createTextFormat(isColoured: boolean): LineFormat {
  const palette = createPalette(isColoured);
  const { dim, bold, yellow } = palette;
  const formatName = memoize((name: string) => paintName(name, palette, bold));

  return (line) => {
    const time = alignedDuration(line.duration);
    const duration = line.duration >= SLOW_MS ? yellow(time) : time;
    const indent = '  '.repeat(Math.min(line.depth, MAX_INDENTED_DEPTH));
    const call = formatCall(formatName(line.name), line, palette);
    const callers = line.callers?.map((one) => `${dim(printable(`    at ${formatCaller(one)}`))}\n`).join('') ?? '';
    return `${dim(timeOfDay(line.start))} ${duration}  ${indent}${call}\n${callers}`;
  };
}
