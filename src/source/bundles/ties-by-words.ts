// A minifier may move a function and map nothing of it. Such a one is known by the words that minifiers keep: the
// names of properties and globals, and those in strings.
import { lazy } from '../../system/memo.js';
import { countLeading } from '../declarations/binary-search.js';
import { innermostAmong } from './shapes.js';
import { type BundledFunction, isExportGetter, type MappedSource, startingIn, type Ties } from './ties.js';

const WORD = /[\w$]{3,}/g;
const KEYWORD = /^(async|await|const|else|for|function|let|new|return|this|var|void|yield)$/;
const PROPERTY = /(?<=[\w$)\]?]\.)[\w$]{3,}/g;

function shareIn(words: readonly string[], others: ReadonlySet<string>): number {
  return words.length === 0 ? 1 : words.filter((word) => others.has(word)).length / words.length;
}

/** Adds to `ties`. */
export function tieByWords(
  text: string,
  functions: readonly BundledFunction[],
  sources: readonly MappedSource[],
  ties: Ties,
): void {
  const tied = new Set(Array.from(ties.values(), ({ written }) => written));
  const lost = lazy(() =>
    sources.flatMap((source) => {
      const writtenAt = innermostAmong(source.written.functions);
      const mapped = new Set(source.points.map(({ from }) => writtenAt(from)));
      return source.written.functions.flatMap((written) => {
        if (tied.has(written) || mapped.has(written)) return [];
        const code = source.text.slice(written.start, written.end);
        return { source, written, words: new Set(code.match(WORD)), properties: code.match(PROPERTY) ?? [] };
      });
    }),
  );
  for (const { points, stretches } of sources) {
    for (const fn of startingIn(functions, stretches)) {
      const next = points[countLeading(points, ({ at }) => at <= fn.start)];
      if (ties.has(fn) || (next && next.at < fn.end) || isExportGetter(fn)) continue;
      const words = (text.slice(fn.start, fn.end).match(WORD) ?? []).filter((word) => !KEYWORD.test(word));
      if (words.length === 0) continue;
      const own = new Set(words);
      const fitting = lost().filter(({ written, words: others, properties }) => {
        const isAlike =
          written.parameterCount === fn.parameterCount &&
          written.isAsync === fn.isAsync &&
          written.isGenerator === fn.isGenerator;
        return isAlike && !tied.has(written) && shareIn(words, others) > 0.8 && shareIn(properties, own) > 0.8;
      });
      const near = fitting.filter(({ source }) => source.points === points);
      const [only, other] = near.length > 0 ? near : fitting;
      if (!only || other) continue;
      ties.set(fn, { source: only.source, written: only.written });
      tied.add(only.written);
    }
  }
}
