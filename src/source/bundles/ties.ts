// Ties each function of a bundle to the function of a source that it was made from. Tools differ in which tokens they
// map and where to, so no single position is trusted: each one is a piece of evidence.
import { countLeading } from '../declarations/binary-search.js';
import { isCalledAtOnce } from '../functions/closure-names.js';
import type { Range } from '../functions/table.js';
import type { FunctionSyntax } from '../functions/visitor.js';
import { type FunctionNode, isFunction } from '../parse.js';
import { chainOf, lastOperandOf, returnedBy } from '../syntax.js';
import { holds, innermostAmong, type Shape } from './shapes.js';
import type { Written, WrittenFunction } from './written.js';

export interface BundledFunction extends Shape {
  readonly syntax: FunctionSyntax;
}

/** An offset in the bundle, and the offset in the source that it comes from. */
export interface Point {
  readonly at: number;
  readonly from: number;
}

/** A source, with what the map says of it. */
export interface MappedSource {
  readonly text: string;
  readonly written: Written;
  /** Both are in the order of the bundle. */
  readonly stretches: readonly Range[];
  readonly points: readonly Point[];
  /** False for a map of lines only. */
  readonly hasColumns: boolean;
}

export interface Tie {
  readonly source: MappedSource;
  readonly written: WrittenFunction;
}

export type Ties = Map<BundledFunction, Tie>;

interface Evidence extends Tie {
  /** The offsets in the written function's head that the bundled function's head maps to. */
  readonly head: Set<number>;
  /** How many points of the one's body map to the other's. */
  body: number;
  /** Whether a name is all that ties the two. */
  isNamed: boolean;
}

interface Findings {
  readonly evidence: Map<WrittenFunction, Evidence>;
  /** How many points its body has, and how many of them map to code outside every function. */
  body: number;
  topLevel: number;
}

/** One point in the head is enough only if the two are alike in all else. */
const MIN_SCORE = 4;
const MAX_HEAD_POINTS = 3;
const NAME = /[\w$]+/y;

/** Where an offset comes from, if the text since the last point was copied as it was written. */
export function sourceOffsetOf({ points }: MappedSource, offset: number): number {
  const point = points[countLeading(points, ({ at }) => at <= offset) - 1];
  return point ? point.from + offset - point.at : NaN;
}

/** Those that begin in one of these ranges. Both lists are in the order of the text. */
export function startingIn<One extends { readonly start: number }>(
  all: readonly One[],
  ranges: readonly Range[],
): One[] {
  const indexAt = (offset: number): number => countLeading(all, ({ start }) => start < offset);
  return ranges.flatMap(({ start, end }) => all.slice(indexAt(start), indexAt(end)));
}

/** `functions` are in the order of the text. */
export function tieByPoints(functions: readonly BundledFunction[], sources: readonly MappedSource[]): Ties {
  const claims = new Map<WrittenFunction, { fn: BundledFunction; tie: Tie; score: number }[]>();
  for (const [fn, findings] of gather(functions, sources)) {
    const scored = [...findings.evidence.values()].map((tie) => ({ fn, tie, score: scoreOf(fn, tie, findings) }));
    const best = scored.sort((a, b) => b.score - a.score)[0];
    if (best && best.score >= MIN_SCORE && !claims.get(best.tie.written)?.push(best))
      claims.set(best.tie.written, [best]);
  }
  const ties: Ties = new Map();
  for (const rivals of claims.values()) {
    // A module may be bundled twice, and a minifier copies a function to where it is called.
    const kept: BundledFunction[] = [];
    for (const { fn, tie, score } of rivals.sort((a, b) => b.score - a.score || b.fn.start - a.fn.start)) {
      const isNested = kept.some((other) => holds(other, fn) || holds(fn, other));
      if (isNested || (score < rivals[0]!.score && !isCalledAtOnce(fn.syntax))) continue;
      kept.push(fn);
      ties.set(fn, { source: tie.source, written: tie.written });
    }
  }
  return ties;
}

function gather(
  functions: readonly BundledFunction[],
  sources: readonly MappedSource[],
): Map<BundledFunction, Findings> {
  const all = new Map<BundledFunction, Findings>();
  const bundledAt = innermostAmong(functions);

  function findingsOf(fn: BundledFunction): Findings {
    if (!all.has(fn)) all.set(fn, { evidence: new Map(), body: 0, topLevel: 0 });
    return all.get(fn)!;
  }

  for (const source of sources) {
    const writtenAt = innermostAmong(source.written.functions);
    const evidenceOf = (fn: BundledFunction, written: WrittenFunction): Evidence => {
      const { evidence } = findingsOf(fn);
      if (!evidence.has(written)) evidence.set(written, { source, written, head: new Set(), body: 0, isNamed: false });
      return evidence.get(written)!;
    };
    for (const { at, from } of source.points) {
      const [fn, written] = [bundledAt(at), writtenAt(from)];
      if (!fn) continue;
      const isFromBody = written !== undefined && from >= written.bodyStart;
      if (at < fn.bodyStart) {
        if (written && !isFromBody) evidenceOf(fn, written).head.add(from);
        continue;
      }
      findingsOf(fn).body++;
      if (!written) findingsOf(fn).topLevel++;
      else if (isFromBody) evidenceOf(fn, written).body++;
    }
    for (const fn of startingIn(functions, source.stretches)) {
      // webpack maps code that it copies only once for each statement.
      const from = sourceOffsetOf(source, fn.start);
      const written = writtenAt(from);
      if (written?.start === from) evidenceOf(fn, written).head.add(from);
      else if (!all.get(fn)?.evidence.size)
        for (const one of namesakesOf(fn, source, from)) evidenceOf(fn, one).isNamed = true;
    }
  }
  for (const [fn, findings] of all) {
    const standIn = fn.isGenerator ? standInFor(fn.syntax) : undefined;
    const isLowered =
      standIn && [...findings.evidence.keys()].some(({ isAsync, isGenerator }) => isAsync && !isGenerator);
    if (isLowered) all.set(bundledAt(standIn.start)!, findings);
  }
  return all;
}

/** Babel makes `function () { var body = toAsync(function* () {…}); return function () {…} }()` of an `async` function. */
function standInFor({ within }: FunctionSyntax): FunctionNode | undefined {
  const returned = within && isCalledAtOnce(within) ? returnedBy(within.node.body!) : undefined;
  const made = returned && lastOperandOf(returned);
  return isFunction(made) && !made.generator ? made : undefined;
}

/**
 * A minifier may drop the positions of a function that it moves to where it is used. That still maps to the use of its
 * name, and a property has kept its key.
 */
function namesakesOf(fn: BundledFunction, { text, written }: MappedSource, from: number): WrittenFunction[] {
  NAME.lastIndex = from;
  const used = NAME.exec(text)?.[0];
  const key = fn.isProperty && !isExportGetter(fn) ? fn.name : undefined;
  const found = written.functions.filter(
    ({ name, isProperty }) => name !== undefined && name === (isProperty ? key : used),
  );
  return found.length === 1 ? found : [];
}

/** `() => name` is how a bundler exports. */
export function isExportGetter({ parameterCount, syntax }: BundledFunction): boolean {
  return parameterCount === 0 && chainOf(syntax.node.body!) !== undefined;
}

function scoreOf(fn: BundledFunction, { source, written, head, body, isNamed }: Evidence, findings: Findings): number {
  // A compiler makes a generator of the body of an `async` function.
  if ((fn.isGenerator && !written.isGenerator) || (fn.isAsync && !written.isAsync)) return 0;
  const hasBody = body * 2 > findings.body;
  const hasParameters = fn.parameterCount === written.parameterCount;
  // Its body alone may have been inlined into a module, or into a function of another source.
  const isOwnBody = findings.topLevel === 0 && hasParameters && startingIn([fn], source.stretches).length > 0;
  if (head.size === 0 && !isNamed && !isOwnBody) return 0;
  const keys = fn.key === undefined || written.key === undefined ? 0 : fn.key === written.key ? 2 : -4;
  const likeness = Number(hasParameters) + Number(fn.isArrow === written.isArrow) + keys;
  return 2 * Math.min(head.size + Number(isNamed), MAX_HEAD_POINTS) + 3 * Number(hasBody) + likeness;
}
