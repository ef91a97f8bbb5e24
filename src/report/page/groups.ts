import type { Call, Request } from './data.js';

const MIN_REPEATS = 5;
const MIN_REPEATED_SHARE = 0.3;

/** A row of a waterfall: one call, or the calls of one method under one row. */
export interface Group {
  readonly method: number;
  readonly parent: Group | undefined;
  readonly depth: number;
  readonly calls: Call[];
  readonly children: Group[];
  count: number;
  total: number;
  self: number;
  /** The time in which any of its calls ran. */
  covered: number;
}

/** Where a request's time went. */
export interface Finding {
  readonly kind: 'repeated' | 'self';
  readonly group: Group;
  readonly time: number;
}

export function spanOf({ calls }: Request): number {
  return calls.reduce((end, { start, duration }) => Math.max(end, start + duration), 0);
}

function coveredBy(calls: readonly Call[]): number {
  let covered = 0;
  let reached = -Infinity;
  for (const { start, duration, total = Infinity } of calls.toSorted((a, b) => a.start - b.start)) {
    covered += Math.min(total, Math.max(0, start + duration - Math.max(start, reached)));
    if (total === Infinity) reached = Math.max(reached, start + duration);
  }
  return covered;
}

/** All rows, each before its children. */
export function groupCalls({ calls }: Request, folds: boolean): Group[] {
  const groupOfCall: Group[] = [];
  for (const call of calls) {
    const parent = groupOfCall[call.parent];
    let group = folds ? parent?.children.find(({ method }) => method === call.method) : undefined;
    if (!group) {
      const depth = parent ? parent.depth + 1 : 0;
      group = { method: call.method, parent, depth, calls: [], children: [], count: 0, total: 0, self: 0, covered: 0 };
      parent?.children.push(group);
    }
    group.calls.push(call);
    group.count += call.count ?? 1;
    group.total += call.total ?? call.duration;
    group.self += call.self;
    groupOfCall.push(group);
  }
  const flatten = (group: Group): Group[] => [group, ...group.children.flatMap(flatten)];
  const groups = flatten(groupOfCall[0]!);
  for (const group of groups) group.covered = coveredBy(group.calls);
  return groups;
}

/** The self time of calls that ran in parallel is scaled down to the time that they covered. */
export function ownTime({ self, total, covered }: Group): number {
  return total > 0 ? (self / total) * covered : 0;
}

/** Many calls in a row that add up to much of the request, as an N+1 query does; or else the most self time. */
export function findCause(groups: readonly Group[], span: number): Finding {
  const busiest = groups.reduce((best, group) => (ownTime(group) > ownTime(best) ? group : best));
  const [repeated] = groups
    .filter(({ parent, count }) => parent && count >= MIN_REPEATS * parent.count)
    .filter(({ covered, total }) => covered >= MIN_REPEATED_SHARE * span && total <= covered * 1.2)
    .sort((a, b) => b.covered - a.covered);
  return repeated && repeated.covered >= ownTime(busiest) * 0.99
    ? { kind: 'repeated', group: repeated, time: repeated.covered }
    : { kind: 'self', group: busiest, time: ownTime(busiest) };
}
