// Reads the `mappings` of a bundle's map. One quick pass finds which stretch of the text comes from which source, and
// only a stretch that is asked for is decoded. The libraries decode all or nothing, which takes ten times as long.
import type { Range } from '../functions/table.js';
import { lineStartsOf } from '../lines.js';

/** Where a piece of the bundle comes from. Lines and columns count from 0. */
export interface Segment {
  /** The offset in the bundle. */
  readonly at: number;
  readonly line: number;
  readonly column: number;
  /** An index into the map's `names`. */
  readonly name: number | undefined;
}

export interface Stretch extends Range {
  /** An index into the map's `sources`; -1 for the bundler's own code. */
  readonly source: number;
  segments(): Segment[];
}

/** Some tools write a few positions that are not in the text. */
const MAX_SHARE_OUTSIDE = 0.2;

const COMMA = 44;
const SEMICOLON = 59;
const DIGITS = new Uint8Array(128);
for (const [value, digit] of [...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'].entries()) {
  DIGITS[digit.charCodeAt(0)] = value;
}

/** Stands on one segment. Each of a segment's numbers is written as its difference from the one before. */
class Cursor {
  index = 0;
  ownLine = 0;
  ownColumn = 0;
  source = 0;
  line = 0;
  column = 0;
  name = 0;
  /** How many numbers the segment has: 1, 4 or 5. */
  length = 0;

  /** False at the end. */
  next(mappings: string): boolean {
    let { index } = this;
    let [length, value, shift] = [0, 0, 0];
    for (; index < mappings.length; index++) {
      const code = mappings.charCodeAt(index);
      if (code === COMMA || code === SEMICOLON) {
        if (length > 0) break;
        if (code === COMMA) continue;
        this.ownLine++;
        this.ownColumn = 0;
        continue;
      }
      const digit = DIGITS[code & 127]!;
      value |= (digit & 31) << shift;
      shift += 5;
      if (digit >= 32) continue;
      const difference = value & 1 ? -(value >>> 1) : value >>> 1;
      if (length === 0) this.ownColumn += difference;
      else if (length === 1) this.source += difference;
      else if (length === 2) this.line += difference;
      else if (length === 3) this.column += difference;
      else this.name += difference;
      length++;
      value = shift = 0;
    }
    this.index = index;
    this.length = length;
    return length > 0;
  }

  copy(): Cursor {
    return Object.assign(new Cursor(), this);
  }
}

/** In the order of the text. Throws if the map was made for another text. */
export function stretchesOf(mappings: string, text: string): Stretch[] {
  const lineStarts = lineStartsOf(text);
  lineStarts.push(text.length + 1);
  const sourceAt = ({ length, source }: Cursor): number => (length < 4 ? -1 : source);
  const offsetAt = ({ ownLine, ownColumn }: Cursor): number => {
    const offset = ownLine + 1 < lineStarts.length ? lineStarts[ownLine]! + ownColumn : -1;
    return offset >= 0 && offset < lineStarts[ownLine + 1]! ? offset : -1;
  };

  function segmentsFrom(first: Cursor): Segment[] {
    const cursor = first.copy();
    const segments: Segment[] = [];
    do {
      const at = offsetAt(cursor);
      if (at < 0) continue;
      if (sourceAt(cursor) !== sourceAt(first)) break;
      segments.push({
        at,
        line: cursor.line,
        column: cursor.column,
        name: cursor.length > 4 ? cursor.name : undefined,
      });
    } while (cursor.next(mappings));
    return segments;
  }

  const firsts: Cursor[] = [];
  let [source, count, outside] = [-2, 0, 0];
  for (const cursor = new Cursor(); cursor.next(mappings); count++) {
    if (offsetAt(cursor) < 0) outside++;
    else if (sourceAt(cursor) !== source) {
      source = sourceAt(cursor);
      firsts.push(cursor.copy());
    }
  }
  if (outside > count * MAX_SHARE_OUTSIDE) throw new Error('its source map was made for another text: build it again');
  return firsts.map((first, index) => ({
    source: sourceAt(first),
    start: offsetAt(first),
    end: index + 1 < firsts.length ? offsetAt(firsts[index + 1]!) : text.length,
    segments: () => segmentsFrom(first),
  }));
}
