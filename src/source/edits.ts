import type * as Codec from '@jridgewell/sourcemap-codec';
import { lineAt, lineStartsOf } from './lines.js';
import { readSourceMap, sourceMapComment } from './source-map.js';

/** Replaces `removed` characters at an offset. Neither they nor the new text hold a line break. */
export interface Edit {
  readonly at: number;
  readonly removed: number;
  readonly text: string;
}

/** The edits must be in the order of the text. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  const pieces: string[] = [];
  let from = 0;
  for (const edit of edits) {
    pieces.push(text.slice(from, edit.at), edit.text);
    from = edit.at + edit.removed;
  }
  return pieces.join('') + text.slice(from);
}

/** A comment with the file's source map, moved to fit the edits; nothing if they move no mapped code. */
export function shiftedMapComment(file: string, text: string, edits: readonly Edit[]): string {
  const moving = edits.filter(
    ({ at, removed, text: added }) => added.length !== removed && !/[\r\n]/.test(text[at] ?? '\n'),
  );
  const map = moving.length > 0 ? readSourceMap(file, text) : undefined;
  if (!map) return '';
  const { decode, encode } = require('@jridgewell/sourcemap-codec') as typeof Codec;
  const lines = decode(map.mappings);
  const starts = lineStartsOf(text);
  for (let next = 0; next < moving.length;) {
    const line = lineAt(starts, moving[next]!.at) - 1;
    const takeUpTo = (offset: number): number => {
      let growth = 0;
      for (; next < moving.length && moving[next]!.at + moving[next]!.removed <= offset; next++) {
        growth += moving[next]!.text.length - moving[next]!.removed;
      }
      return growth;
    };
    let growth = 0;
    for (const segment of lines[line] ?? []) segment[0] += growth += takeUpTo(starts[line]! + segment[0]);
    takeUpTo((starts[line + 1] ?? Infinity) - 1);
  }
  return sourceMapComment({ ...map, mappings: encode(lines) });
}
