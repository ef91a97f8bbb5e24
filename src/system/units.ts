// How numbers are written, in the terminal and in the page.

function significant(value: number): string {
  return value.toFixed(value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2);
}

/** Milliseconds as `12.3 µs`, `4.56 ms`, `789 s`. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds < 0.9995) return `${significant(milliseconds * 1000)} µs`;
  if (milliseconds < 999.5) return `${significant(milliseconds)} ms`;
  return `${significant(milliseconds / 1000)} s`;
}

export function formatCount(count: number): string {
  return `${count}`.replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 call`, `1,200 calls` */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatShare(part: number, whole: number): string {
  if (!(whole > 0)) return '';
  const percent = (100 * part) / whole;
  return percent > 0 && percent < 0.5 ? '<1%' : `${percent.toFixed(0)}%`;
}

/** To the 10 ns that a recording keeps. */
export function roundDuration(milliseconds: number): number {
  return Math.round(milliseconds * 1e5) / 1e5;
}

/** Splits `com.shop.Cart.add` into `com.shop.` and `Cart.add`. The name of a request or query stays whole. */
export function splitName(name: string): [packages: string, typeAndMethod: string] {
  if (name.includes(' ')) return ['', name];
  const typeStart = name.lastIndexOf('.', name.lastIndexOf('.') - 1) + 1;
  return [name.slice(0, typeStart), name.slice(typeStart)];
}

export function describeThread(pid: number, thread: number): string {
  return thread === 0 ? `process ${pid}` : `process ${pid}, thread ${thread}`;
}
