// Reads the parts of a bundle that come from some of its sources, and finds each source's functions in them.
import type * as Oxc from 'oxc-parser';
import { lazy } from '../../system/memo.js';
import { countLeading } from '../declarations/binary-search.js';
import type { Range } from '../functions/table.js';
import { type Position, type Syntax, visitProgram } from '../functions/visitor.js';
import { type Parsed, walk } from '../parse.js';
import type { Bundle, Original } from './bundle.js';
import type { Stretch } from './mappings.js';
import { innermostAmong, shapeOf } from './shapes.js';
import { skeletonOf } from './skeleton.js';
import { SLACK, tieByOrder } from './ties-by-order.js';
import { tieByWords } from './ties-by-words.js';
import { type BundledFunction, type MappedSource, tieByPoints, type Ties } from './ties.js';
import type { Written } from './written.js';

export interface ReadBundle {
  readonly parsed: Parsed;
  readonly syntax: Syntax;
  readonly sources: ReadonlyMap<Original, MappedSource>;
  /** These two are in the order of the text. */
  readonly functions: readonly BundledFunction[];
  readonly classes: readonly { readonly start: number; readonly at: Position<Oxc.Class> }[];
  readonly ties: Ties;
  /** The innermost function at an offset that is tied. */
  tiedAt(offset: number): BundledFunction | undefined;
  functionsOf(source: MappedSource): readonly BundledFunction[];
  /** The calls and object literals, in the order of the text and the outer first. */
  values(): readonly (Range & { readonly at: Position })[];
}

/** Throws with the cause if the bundle cannot be read. */
export function readBundle(bundle: Bundle, wanted: ReadonlyMap<Original, Written>): ReadBundle {
  const stretches = new Map<number, Stretch[]>(Array.from(wanted.keys(), ({ index }) => [index, []]));
  for (const [index, stretch] of bundle.stretches().entries()) {
    const next = bundle.stretches()[index + 1];
    // What a minifier has moved to the end of a module may be mapped to nothing.
    const end = next && next.source < 0 ? Math.min(next.end, stretch.end + SLACK) : stretch.end;
    stretches.get(stretch.source)?.push({ ...stretch, end });
  }
  const sources = new Map<Original, MappedSource>();
  for (const [original, written] of wanted) {
    sources.set(original, mappedSource(original, written, stretches.get(original.index)!));
  }
  const ranges = [...sources.values()].flatMap((source) =>
    source.stretches.map(({ start, end }) => ({
      start: start - (source.hasColumns ? 1 : SLACK),
      end: end + (source.hasColumns ? 1 : SLACK),
    })),
  );
  for (;;) {
    const skeleton = skeletonOf(
      bundle.text,
      ranges.sort((a, b) => a.start - b.start),
    );
    const read = readSkeleton(bundle.text, skeleton.parsed, sources);
    // A minifier may have inlined another source's code into a function, and a probe must see all of that.
    const incomplete = [...read.ties.keys()].filter(({ start, end }) => {
      const next = skeleton.blanks[countLeading(skeleton.blanks, (blank) => blank.start < start)];
      return next !== undefined && next.start < end;
    });
    if (incomplete.length === 0) return read;
    for (const fn of incomplete) ranges.push(fn);
  }
}

function mappedSource(original: Original, written: Written, stretches: readonly Stretch[]): MappedSource {
  const segments = stretches.flatMap((stretch) => stretch.segments());
  const points = segments.map((segment) => ({ at: segment.at, from: original.offsetOf(segment) }));
  return {
    text: original.text()!,
    written,
    stretches,
    points,
    hasColumns: segments.length === 0 || segments.some(({ column }) => column > 0),
  };
}

function readSkeleton(text: string, parsed: Parsed, sources: ReadBundle['sources']): ReadBundle {
  const syntax = visitProgram(parsed.program);
  const functions = syntax.functions.map((fn) => ({ ...shapeOf(fn), syntax: fn })).sort((a, b) => a.start - b.start);
  const all = [...sources.values()];
  const precise = all.filter(({ hasColumns }) => hasColumns);
  const ties = tieByPoints(functions, precise);
  tieByWords(text, functions, precise, ties);
  for (const source of all) if (!source.hasColumns) tieByOrder(text, functions, source, ties);

  const bySource = new Map<MappedSource, BundledFunction[]>(all.map((source) => [source, []]));
  for (const fn of functions) if (ties.has(fn)) bySource.get(ties.get(fn)!.source)!.push(fn);
  const values = lazy(() => {
    const found: (Range & { at: Position })[] = [];
    walk(parsed.program, (node: Oxc.Node) => {
      const at = /^(Call|New|Object)Expression$/.test(node.type) ? syntax.positionOf(node) : undefined;
      if (at) found.push({ start: node.start, end: node.end, at });
    });
    return found.sort((a, b) => a.start - b.start || b.end - a.end);
  });
  const tiedAt = innermostAmong([...ties.keys()]);
  const classes = syntax.classes.map((at) => ({ start: at.node.start, at }));
  return {
    parsed,
    syntax,
    sources,
    functions,
    classes,
    ties,
    tiedAt,
    functionsOf: (source) => bySource.get(source)!,
    values,
  };
}
