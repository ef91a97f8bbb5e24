import { printable } from '../system/messages.js';
import { splitName } from '../system/units.js';

type Paint = (text: string) => string;
export type Palette = Readonly<Record<'dim' | 'bold' | 'green' | 'yellow' | 'red', Paint>>;

export function createPalette(isColoured: boolean): Palette {
  const paint = (on: number, off: number): Paint => {
    return (text) => (isColoured && text !== '' ? `\u001b[${on}m${text}\u001b[${off}m` : text);
  };
  return { dim: paint(2, 22), bold: paint(1, 22), green: paint(32, 39), yellow: paint(33, 39), red: paint(31, 39) };
}

/** A method's name, safe for a terminal, with its packages dimmed. */
export function paintName(name: string, { dim }: Palette, paint: Paint = (text) => text): string {
  const [packages, rest] = splitName(name);
  return dim(printable(packages)) + paint(printable(rest));
}
