// Moves a map's positions to fit an edit. A column is written as its distance from the one before, so only the first
// segment after each insertion changes. Decoding all of a bundle's map would take seconds and hundreds of megabytes.
import type * as Codec from '@jridgewell/sourcemap-codec';
import { lineAt, lineStartsOf } from '../lines.js';

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const DIGITS = new Uint8Array(128);
for (const [value, digit] of [...BASE64].entries()) DIGITS[digit.charCodeAt(0)] = value;

/** The first number of the segment that is written at an index. */
function numberAt(mappings: string, index: number): number {
  let value = 0;
  for (let shift = 0, digit = 32; digit >= 32; shift += 5) {
    digit = DIGITS[mappings.charCodeAt(index++) & 127]!;
    value |= (digit & 31) << shift;
  }
  return value & 1 ? -(value >> 1) : value >> 1;
}

function moved(segment: string, distance: number): string {
  const { decode, encode } = require('@jridgewell/sourcemap-codec') as typeof Codec;
  const lines = decode(segment);
  lines[0]![0]![0] += distance;
  return encode(lines);
}

/** `insertions` are in the order of the text, and hold no line break. */
export function shiftMappings(
  mappings: string,
  text: string,
  insertions: readonly { at: number; text: string }[],
): string {
  const starts = lineStartsOf(text);
  /** By how much the text has grown in front of each insertion, and after the last. */
  const growths = [0];
  for (const insertion of insertions) growths.push(growths.at(-1)! + insertion.text.length);
  const pieces: string[] = [];
  let [copied, index, line, next] = [0, 0, 0, 0];
  const endOf = (separator: string, limit: number): number => {
    const found = mappings.indexOf(separator, index);
    return found < 0 ? limit : Math.min(found, limit);
  };
  while (next < insertions.length && index < mappings.length) {
    for (const wanted = lineAt(starts, insertions[next]!.at) - 1; line < wanted; line++)
      index = endOf(';', mappings.length) + 1;
    const [first, lineEnd, textEnd] = [next, endOf(';', mappings.length), starts[line + 1] ?? Infinity];
    for (let offset = starts[line]!; index < lineEnd; index++) {
      const [end, before] = [endOf(',', lineEnd), next];
      offset += end > index ? numberAt(mappings, index) : 0;
      while (next < insertions.length && insertions[next]!.at <= Math.min(offset, textEnd - 1)) next++;
      while (next > first && insertions[next - 1]!.at > offset) next--;
      if (next !== before && end > index) {
        pieces.push(
          mappings.slice(copied, index),
          moved(mappings.slice(index, end), growths[next]! - growths[before]!),
        );
        copied = end;
      }
      index = end;
    }
    while (next < insertions.length && insertions[next]!.at < textEnd) next++;
    [index, line] = [lineEnd + 1, line + 1];
  }
  return pieces.join('') + mappings.slice(copied);
}
