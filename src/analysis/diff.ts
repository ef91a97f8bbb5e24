// What has changed per route between two recordings, and which of that is more than noise.
import type { Recording } from '../recording/recording.js';
import { type RouteCost, routeCostsOf, type Tally } from './route-costs.js';
import type { RouteRow } from './routes.js';
import { sumOf } from './runs/run.js';

export const MEASURES = ['time', 'queries', 'outgoing', 'calls', 'errors'] as const;
export type Measure = (typeof MEASURES)[number];

/** Where no limit is given, a smaller change is not pointed out. */
const DEFAULT_LIMIT = 0.1;
/** A smaller change is noise, however large it is in percent. Errors are a share of the requests. */
const MIN_CHANGE: Record<Measure, number> = { time: 5, queries: 0.5, outgoing: 0.5, calls: 50, errors: 0.01 };
const MIN_TIMED = 5;
/** Of so few requests, only a change of this size is believed. */
const FEW = { timed: 2, factor: 2, change: 100 };

/** `time` is the median, and `queries`, `outgoing` and `calls` are the means, all without cold requests if there are others. */
export interface RouteFigures extends Omit<RouteRow, 'name'> {
  readonly time: number;
  readonly queries: number;
  readonly outgoing: number;
  readonly calls: number;
}

export interface RouteChange {
  readonly name: string;
  readonly status: 'worse' | 'better' | 'same' | 'new' | 'gone';
  readonly before: RouteFigures | null;
  readonly after: RouteFigures | null;
  /** The measures that have changed by more than the limit, and more than noise. */
  readonly worse: readonly Measure[];
  readonly better: readonly Measure[];
  /** Whether both recordings have enough requests to tell a small change of time. */
  readonly isTimed: boolean;
}

export interface Diff {
  /** The worse first. */
  readonly routes: readonly RouteChange[];
  /** The functions that either recording has muted, whose calls count in neither. */
  readonly muted: readonly string[];
}

interface Measured {
  readonly figures: RouteFigures;
  /** Of the warm requests, sorted. */
  readonly durations: readonly number[];
}

const rounded = (value: number): number => Math.round(value * 100) / 100;
const quantile = (sorted: readonly number[], share: number): number => sorted[Math.round(share * (sorted.length - 1))]!;

function measure({ row, cold, warm }: RouteCost, muted: ReadonlySet<string>, isWarm: boolean): Measured {
  const tally: Tally = isWarm ? warm : cold;
  const durations = warm.durations.toSorted((a, b) => a - b);
  const calls = sumOf([...tally.calls], ([name, count]) => (muted.has(name) ? 0 : count));
  const mean = (sum: number): number => rounded(sum / tally.requests);
  const { name: _, ...figures } = row;
  const time = durations.length > 0 ? rounded(quantile(durations, 0.5)) : row.p50;
  return {
    figures: { ...figures, time, queries: mean(tally.queries), outgoing: mean(tally.outgoing), calls: mean(calls) },
    durations,
  };
}

/** Whether the middle halves of two sets of durations lie apart, or with few of them all do, and widely. */
function isSlower({ durations: from }: Measured, { durations: to }: Measured): boolean {
  const count = Math.min(from.length, to.length);
  if (count >= MIN_TIMED) return quantile(to, 0.25) > quantile(from, 0.75);
  return count >= FEW.timed && to[0]! > Math.max(FEW.factor * from.at(-1)!, from.at(-1)! + FEW.change);
}

function hasGrown(measured: Measure, from: Measured, to: Measured, limit: number): boolean {
  const valueOf = ({ figures }: Measured): number =>
    measured === 'errors' ? figures.errors / figures.count : figures[measured];
  const [before, after] = [valueOf(from), valueOf(to)];
  if (after <= before * (1 + limit) || after - before < MIN_CHANGE[measured]) return false;
  if (measured === 'time') return isSlower(from, to);
  // One of the two may have recorded no functions at all.
  if (measured === 'calls') return before > 0;
  if (measured !== 'errors') return true;
  // Where requests fail now and then, their number varies by about its square root.
  const spread = Math.sqrt(before * (1 - before) * (1 / from.figures.count + 1 / to.figures.count));
  return after - before > 2 * spread;
}

function changeOf(
  name: string,
  costs: readonly (RouteCost | undefined)[],
  muted: Set<string>,
  limit: number,
): RouteChange {
  // A cold request is only compared with a cold one.
  const isWarm = costs.every((cost) => !cost || cost.warm.requests > 0);
  const [from, to] = costs.map((cost) => cost && measure(cost, muted, isWarm));
  const [before, after] = [from?.figures ?? null, to?.figures ?? null];
  if (!from || !to)
    return { name, status: from ? 'gone' : 'new', before, after, worse: [], better: [], isTimed: false };
  const worse = MEASURES.filter((one) => hasGrown(one, from, to, limit));
  const better = MEASURES.filter((one) => hasGrown(one, to, from, limit));
  const status = worse.length > 0 ? 'worse' : better.length > 0 ? 'better' : 'same';
  const isTimed = Math.min(from.durations.length, to.durations.length) >= MIN_TIMED;
  return { name, status, before, after, worse, better, isTimed };
}

const ORDER: readonly RouteChange['status'][] = ['worse', 'better', 'new', 'gone', 'same'];

/** `limit` is the share by which a measure may grow, such as 0.2. */
export function diff(before: Recording, after: Recording, limit: number = DEFAULT_LIMIT): Diff {
  const sides = [routeCostsOf(before), routeCostsOf(after)];
  const muted = new Set([...before.muted, ...after.muted]);
  const names = new Set(sides.toReversed().flatMap((side) => [...side.keys()]));
  const routes = [...names].map((name) =>
    changeOf(
      name,
      sides.map((side) => side.get(name)),
      muted,
      limit,
    ),
  );
  return { routes: routes.sort((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status)), muted: [...muted] };
}
