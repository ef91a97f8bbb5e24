import type * as Codec from '@jridgewell/sourcemap-codec';
import { lineAt, lineStartsOf } from '../source/lines.js';
import { readSourceMap, sourceMapComment } from '../source/maps/source-map.js';
import type { Insertion } from './insertions.js';

/** A comment with the file's source map, moved to fit the insertions; nothing if they move no mapped code. */
export function shiftedMapComment(file: string, text: string, insertions: readonly Insertion[]): string {
  const moving = insertions.filter(({ at }) => !/[\r\n]/.test(text[at] ?? '\n'));
  const map = moving.length > 0 ? readSourceMap(file, text) : undefined;
  if (!map) return '';
  const { decode, encode } = require('@jridgewell/sourcemap-codec') as typeof Codec;
  const lines = decode(map.mappings);
  const starts = lineStartsOf(text);
  for (let next = 0; next < moving.length;) {
    const line = lineAt(starts, moving[next]!.at) - 1;
    const takeUpTo = (offset: number): number => {
      let growth = 0;
      for (; next < moving.length && moving[next]!.at <= offset; next++) growth += moving[next]!.text.length;
      return growth;
    };
    let growth = 0;
    for (const segment of lines[line] ?? []) segment[0] += growth += takeUpTo(starts[line]! + segment[0]);
    takeUpTo((starts[line + 1] ?? Infinity) - 1);
  }
  return sourceMapComment({ ...map, mappings: encode(lines) });
}
