// A map without columns, as ncc writes it, tells little more than where each source stands. But such a build keeps the
// functions in their order, and most of their names, so the two lists are aligned.
import { lazy } from '../../system/memo.js';
import type { Range } from '../functions/table.js';
import type { Shape } from './shapes.js';
import { type BundledFunction, type MappedSource, startingIn, type Ties } from './ties.js';

/** In a minified bundle, such a map may be this many characters off. */
export const SLACK = 300;
/** How far from its place in the order a function may be found, besides what the one list is longer than the other. */
const MAX_DRIFT = 20;
const MAX_FUNCTIONS = 4000;

interface Worded<One extends Shape> {
  readonly shape: One;
  words(): ReadonlySet<string>;
}

function withWords<One extends Shape>(shape: One, text: string): Worded<One> {
  return { shape, words: lazy(() => new Set(text.slice(shape.start, shape.end).match(/[\w$]{2,}|\d/g))) };
}

/** Adds to `ties`. Throws if the source has too many functions. */
export function tieByOrder(
  text: string,
  functions: readonly BundledFunction[],
  source: MappedSource,
  ties: Ties,
): void {
  const whole: Range = { start: source.stretches[0]!.start, end: source.stretches.at(-1)!.end };
  const near = startingIn(functions, [{ start: whole.start - SLACK, end: whole.end + SLACK }]);
  const bundled = near.filter((fn) => !ties.has(fn)).map((fn) => withWords(fn, text));
  const written = source.written.functions.map((fn) => withWords(fn, source.text));
  if (written.length > MAX_FUNCTIONS) {
    throw new Error(`it has no columns, and one of its sources has more than ${MAX_FUNCTIONS} functions`);
  }
  const drift = Math.abs(bundled.length - written.length) + MAX_DRIFT;
  const scoreAt = (a: number, b: number): number =>
    Math.abs(a - b) > drift ? -Infinity : scoreOf(bundled[a]!, written[b]!, whole);

  /** `best[a][b]` is the score of the best alignment of the first `a` with the first `b`. */
  const best = [new Float32Array(written.length + 1)];
  for (let a = 0; a < bundled.length; a++) {
    const [above, row] = [best[a]!, new Float32Array(written.length + 1)];
    for (let b = 0; b < written.length; b++) row[b + 1] = Math.max(above[b + 1]!, row[b]!, above[b]! + scoreAt(a, b));
    best.push(row);
  }
  // Of two that fit as well, the later is taken: a bundler puts its own functions around a module and in front of it.
  for (let [a, b] = [bundled.length, written.length]; a > 0 && b > 0;) {
    if (best[a]![b] === Math.fround(best[a - 1]![b - 1]! + scoreAt(a - 1, b - 1))) {
      ties.set(bundled[--a]!.shape, { source, written: written[--b]!.shape });
    } else if (best[a]![b] === best[a - 1]![b]) a--;
    else b--;
  }
}

function scoreOf(bundled: Worded<Shape>, written: Worded<Shape>, whole: Range): number {
  const [a, b] = [bundled.shape, written.shape];
  const hasName = a.name !== undefined && a.name === b.name;
  const isAlike = a.parameterCount === b.parameterCount && a.isArrow === b.isArrow && a.key === b.key;
  if ((a.isGenerator && !b.isGenerator) || (a.isAsync && !b.isAsync) || !(hasName || isAlike)) return -Infinity;
  const shared = [...written.words()].filter((word) => bundled.words().has(word)).length;
  const likeness = shared / Math.max(1, bundled.words().size + written.words().size - shared);
  const isInside = whole.start < a.end && a.start < whole.end;
  return 1 + 4 * Number(hasName) + Number(isAlike) + 4 * likeness + Number(isInside);
}
