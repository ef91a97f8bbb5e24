// Finds the functions of a source that a minifier has copied into their callers.
import type { Row } from '../functions/table.js';
import type { ReadBundle } from './read-bundle.js';
import { holds, innermostAmong } from './shapes.js';
import type { MappedSource } from './ties.js';
import type { WrittenFunction } from './written.js';

const CALL = /(?<![\w$.#])([\w$]+)\s*\(/g;

/** A function that is gone, and that nothing calls, was dropped as unused. */
export function inlinedRowsOf(read: ReadBundle, source: MappedSource): Row[] {
  if (!source.hasColumns) return [];
  const { functions } = source.written;
  const writtenAt = innermostAmong(functions);
  const kept = new Set(read.functionsOf(source).map((fn) => read.ties.get(fn)!.written));
  const inlined = new Set<WrittenFunction>();
  for (const { at, from } of source.points) {
    const written = writtenAt(from);
    if (!written || from < written.bodyStart || from >= written.end - 1 || inlined.has(written)) continue;
    const fn = read.tiedAt(at);
    // The head of a function that has been moved maps to its call.
    const host = fn && at >= fn.bodyStart && read.ties.get(fn)!.written;
    // A compiler moves parts of a function into its own helpers, which are tied to nothing.
    if (!kept.has(written) || (host && !holds(host, written) && !holds(written, host))) inlined.add(written);
  }
  const gone = new Map(functions.flatMap((one) => (kept.has(one) || one.key !== undefined ? [] : [[one.name, one]])));
  for (const { 1: name, index } of gone.size > 0 ? source.text.matchAll(CALL) : []) {
    const caller = writtenAt(index);
    if (gone.has(name) && (!caller || kept.has(caller))) inlined.add(gone.get(name)!);
  }
  return [...inlined].flatMap(({ row }) => (row ? { ...row, obstacle: 'inlined' as const, isStorable: false } : []));
}
