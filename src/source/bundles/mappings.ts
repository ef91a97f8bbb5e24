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
  /** Throws if the map was made for another text. */
  segments(): Segment[];
}

const BUNDLER = -1;
const NONE = -2;
/** Some tools write a few positions that are not in the text. */
const FEW = 2;

/** By character: the value of a digit, of which those from 32 on are followed by another, or one of these two. */
const SEPARATOR = 64;
const NEW_LINE = 65;
const DIGITS = new Uint8Array(256);
for (const [value, digit] of [...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/,;'].entries()) {
  DIGITS[digit.charCodeAt(0)] = value;
}

/** A cursor stands on one segment. It holds the segment's five numbers, and then where it is. */
type Cursor = Int32Array;

const enum Field {
  OwnColumn,
  Source,
  Line,
  Column,
  Name,
  /** How many numbers the segment has: 1, 4 or 5. */
  Length = 8,
  OwnLine,
  /** Where the next segment is written. */
  Index,
  Count,
}

/** Moves to the next segment that is not of the source `skipped`. False at the end. Millions pass through this loop. */
function advance(mappings: Uint8Array, cursor: Cursor, skipped: number): boolean {
  let length = 0;
  let value = 0;
  let shift = 0;
  for (let index = cursor[Field.Index]!; index < mappings.length; index++) {
    const digit = DIGITS[mappings[index]!]!;
    if (digit < 32) {
      value |= digit << shift;
      // Each number is written as its difference from the one before, with the sign in the lowest bit.
      cursor[length++ & 7]! += ((value >> 1) ^ -(value & 1)) + (value & 1);
      value = shift = 0;
    } else if (digit < SEPARATOR) {
      value |= (digit & 31) << shift;
      shift += 5;
    } else if (length > 0 && (length < 4 ? BUNDLER : cursor[Field.Source]) !== skipped) {
      cursor[Field.Index] = index;
      cursor[Field.Length] = length;
      return true;
    } else {
      length = 0;
      if (digit !== NEW_LINE) continue;
      cursor[Field.OwnLine]!++;
      cursor[Field.OwnColumn] = 0;
    }
  }
  return false;
}

function sourceAt(cursor: Cursor): number {
  return cursor[Field.Length]! < 4 ? BUNDLER : cursor[Field.Source]!;
}

/** In the order of the text. */
export function stretchesOf(written: string, text: string): Stretch[] {
  const mappings = Buffer.alloc(written.length + 1, ',');
  mappings.write(written, 'latin1');
  const lineStarts = lineStartsOf(text);
  const endOfLine = (cursor: Cursor): number => (lineStarts[cursor[Field.OwnLine]! + 1] ?? text.length + 1) - 1;
  const offsetAt = (cursor: Cursor): number =>
    (lineStarts[cursor[Field.OwnLine]!] ?? Infinity) + cursor[Field.OwnColumn]!;

  function segmentsFrom(first: Cursor): Segment[] {
    const cursor = first.slice();
    const segments: Segment[] = [];
    let outside = 0;
    do {
      const name = cursor[Field.Length]! > 4 ? cursor[Field.Name] : undefined;
      if (offsetAt(cursor) > endOfLine(cursor)) outside++;
      else segments.push({ at: offsetAt(cursor), line: cursor[Field.Line]!, column: cursor[Field.Column]!, name });
    } while (advance(mappings, cursor, NONE) && sourceAt(cursor) === sourceAt(first));
    if (outside > segments.length / 4 + FEW) throw new Error('it was made for another text; build again');
    return segments;
  }

  const firsts: Cursor[] = [];
  const cursor = new Int32Array(Field.Count);
  for (let source = NONE; advance(mappings, cursor, source); source = sourceAt(cursor)) firsts.push(cursor.slice());
  const starts = firsts.map((first) => Math.min(offsetAt(first), endOfLine(first)));
  return firsts.map((first, index) => ({
    source: sourceAt(first),
    start: starts[index]!,
    end: starts[index + 1] ?? text.length,
    segments: () => segmentsFrom(first),
  }));
}
