import { shiftMappings } from '../source/maps/shift.js';
import { readSourceMap, sourceMapComment } from '../source/maps/source-map.js';
import type { Insertion } from './insertions.js';

/** A comment with the file's source map, moved to fit the insertions; nothing if they move no mapped code. */
export function shiftedMapComment(file: string, text: string, insertions: readonly Insertion[]): string {
  const moving = insertions.filter(({ at }) => !/[\r\n]/.test(text[at] ?? '\n'));
  const map = moving.length > 0 ? readSourceMap(file, text) : undefined;
  return map ? sourceMapComment({ ...map, mappings: shiftMappings(map.mappings, text, moving) }) : '';
}
