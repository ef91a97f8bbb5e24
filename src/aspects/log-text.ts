import { memoize } from '../system/memo.js';
import { printable } from '../system/messages.js';
import type { LineFormat, LogLine } from './log-line.js';
import { timeOfDay } from './output-clock.js';
import { formatValue } from './values/format.js';

const MAX_INDENTED_DEPTH = 20;
const DURATION_WIDTH = 10;
const SLOW_MS = 100;

type Paint = (text: string) => string;
type Palette = Readonly<Record<'dim' | 'bold' | 'green' | 'yellow' | 'red', Paint>>;

function paint(on: number, off: number): Paint {
  return (text) => `\u001b[${on}m${text}\u001b[${off}m`;
}

const plain: Paint = (text) => text;
const PLAIN: Palette = { dim: plain, bold: plain, green: plain, yellow: plain, red: plain };
const COLOURED: Palette = {
  dim: paint(2, 22),
  bold: paint(1, 22),
  green: paint(32, 39),
  yellow: paint(33, 39),
  red: paint(31, 39),
};

function formatDuration(milliseconds: number): string {
  const text = milliseconds < 1000 ? `${milliseconds.toFixed(2)} ms` : `${(milliseconds / 1000).toFixed(2)} s `;
  return text.padStart(DURATION_WIDTH);
}

function formatOutcome({ result, error }: LogLine, { green, red }: Palette): string {
  if (error) return ` ${red(printable(`threw ${error.name}${error.message && ': '}${error.message}`))}`;
  return result === undefined ? '' : ` ${green('→')} ${formatValue(result)}`;
}

/** `14:03:07.219    1.25 ms  shop.Cart.add("tea", 2) → 7` */
export function createTextFormat(isColoured: boolean): LineFormat {
  const palette = isColoured ? COLOURED : PLAIN;
  const { dim, bold, yellow } = palette;
  const formatName = memoize((name: string) => {
    const typeStart = name.lastIndexOf('.', name.lastIndexOf('.') - 1) + 1;
    return dim(printable(name.slice(0, typeStart))) + bold(printable(name.slice(typeStart)));
  });

  return (line) => {
    const duration = (line.duration >= SLOW_MS ? yellow : plain)(formatDuration(line.duration));
    const indent = '  '.repeat(Math.min(line.depth, MAX_INDENTED_DEPTH));
    const call = `${formatName(line.name)}(${line.args.map(formatValue).join(', ')})`;
    return `${dim(timeOfDay(line.start))} ${duration}  ${indent}${call}${formatOutcome(line, palette)}\n`;
  };
}
