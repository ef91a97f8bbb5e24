// Finds in a bundle what a source does while it loads.
import type * as Oxc from 'oxc-parser';
import { countLeading } from '../declarations/binary-search.js';
import { destinationOf, nameGivenTo, valueOf } from '../functions/holders.js';
import { holdersFilledBy } from '../functions/load-time/fills.js';
import type { Fill, LoadTime } from '../functions/load-time/reader.js';
import type { Position } from '../functions/visitor.js';
import type { ReadBundle } from './read-bundle.js';
import { type MappedSource, sourceOffsetOf, startingIn } from './ties.js';
import { makerOf } from './written.js';

export interface TopLevel extends Pick<LoadTime, 'values' | 'fills' | 'statements'> {
  /** The block of the bundle that holds the statements, if that could be found. */
  readonly block: Oxc.Program | Oxc.BlockStatement | undefined;
}

export function topLevelOf(read: ReadBundle, source: MappedSource): TopLevel {
  const values = valuesOf(read, source);
  const functions = read.functionsOf(source).flatMap((fn) => (read.ties.get(fn)!.written.isTopLevel ? fn.syntax : []));
  const block = blockOf(read, [...functions, ...values.map(({ node }) => read.syntax.positionOf(node))]);
  const statements = block ? statementsOf(block, source) : [];
  return { block, statements, values, fills: fillsOf(source, statements) };
}

function fillsOf(source: MappedSource, statements: readonly Oxc.Node[]): Fill[] {
  const { fills } = source.written;
  return (fills.length > 0 ? statements : []).flatMap((statement) =>
    holdersFilledBy(statement).flatMap(({ start, chain: [root = '', ...keys] }) => {
      const from = sourceOffsetOf(source, start);
      const fill =
        fills.find((one) => one.start === from) ??
        fills.find((one) => one.root === root && one.keys.join() === keys.join());
      return fill ? { statement, start, root, keys, path: fill.path } : [];
    }),
  );
}

/** The expressions whose values may hold functions that only the running file can name. */
function valuesOf(read: ReadBundle, source: MappedSource): LoadTime['values'] {
  const { values } = source.written;
  if (values.length === 0) return [];
  const all = startingIn(read.values(), source.stretches);
  const byOrigin = new Map(all.toReversed().map(({ start, at }) => [sourceOffsetOf(source, start), at.node]));
  const named = source.hasColumns
    ? []
    : all.flatMap(({ start, at }) => (read.tiedAt(start) || !destinationOf(valueOf(at)) ? [] : at));
  const takeNext = (maker: string, name: string | undefined): Oxc.Node | undefined => {
    const byName = named.findIndex((at) => name !== undefined && nameGivenTo(valueOf(at)) === name);
    const index = byName < 0 ? named.findIndex(({ node }) => makerOf(node) === maker) : byName;
    return index < 0 ? undefined : named.splice(index, 1)[0]!.node;
  };
  return values.flatMap(({ start, maker, ...rest }) => {
    const node = source.hasColumns ? byOrigin.get(start) : takeNext(maker, rest.path.at(-1));
    return node ? { node, ...rest } : [];
  });
}

/** Where a bundler runs a module lazily, it leaves only the function declarations outside. */
function blockOf(read: ReadBundle, anchors: readonly Position[]): TopLevel['block'] {
  const outside = anchors.filter(({ within }) => !within || read.tiedAt(within.node.start)?.syntax !== within);
  const anchor = outside.findLast(({ node }) => node.type !== 'FunctionDeclaration') ?? outside.at(-1);
  const block = anchor && (anchor.within?.node.body ?? read.parsed.program);
  return block?.type === 'Program' || block?.type === 'BlockStatement' ? block : undefined;
}

function statementsOf({ body }: Oxc.Program | Oxc.BlockStatement, { stretches }: MappedSource): Oxc.Node[] {
  const found = stretches.flatMap(({ start, end }): Oxc.Node[] =>
    body.slice(
      countLeading<Oxc.Node>(body, (one) => one.end <= start),
      countLeading<Oxc.Node>(body, (one) => one.start < end),
    ),
  );
  return [...new Set(found)].filter((one) => one.type !== 'ReturnStatement' && !('directive' in one && one.directive));
}
