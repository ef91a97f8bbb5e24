import type { Diagnosis } from '../../analysis/diagnosis.js';
import type { Branch } from '../../analysis/folded-tree.js';
import { MethodTotals } from '../../analysis/method-totals.js';
import { foldTrees, measureTrees } from '../../analysis/trees.js';
import type { TreeWatcher, Unfinished } from '../../analysis/trees.js';
import type { RecordedCall } from '../../recording/call.js';
import type { Recording, Thread } from '../../recording/recording.js';
import type { Sample } from '../../recording/sample.js';
import type { Breakdown, FlameGraph } from '../page/data.js';
import { MergedPaths } from './frames.js';
import type { Path } from './frames.js';
import { ListingBuilder, isRequest } from './listing.js';
import { MethodIndex } from './method-index.js';
import type { IndexedMethod } from './method-index.js';
import { Picks } from './picks.js';
import { TimeShares } from './time-shares.js';

/** What is known of a whole recording. */
export interface Overview {
  readonly methods: MethodIndex;
  readonly totals: MethodTotals;
  readonly paths: Record<FlameGraph['kind'], MergedPaths>;
  /** By the name of a row in the table of routes. */
  readonly breakdowns: ReadonlyMap<string, Breakdown>;
  readonly picks: Picks;
  readonly unfinished: Map<Thread, Unfinished | undefined>;
  calls: number;
  /** Whether a tree was too deep or too wide to have a branch for each path. */
  hasRest: boolean;
  start: number;
  end: number;
}

function addToPaths(
  paths: MergedPaths,
  branches: readonly Branch[],
  methods: readonly IndexedMethod[],
  shares: readonly number[],
): void {
  const merged: Path[] = [paths.top];
  paths.top.calls++;
  for (const { index, parent, calls, errors } of branches) {
    if (!parent) continue;
    const own = paths.childOf(merged[parent.index]!, methods[index]!);
    const path = (merged[index] = own ?? merged[parent.index]!);
    path.self += shares[index]!;
    if (!own) continue;
    own.calls += calls;
    own.errors += errors;
  }
}

function addToBreakdown(breakdown: Breakdown, branches: readonly Branch[], shares: readonly number[]): void {
  for (const { index, details, running } of branches.slice(1)) {
    const share = shares[index]!;
    const ran = running >= 0 ? Math.min(running, share) : 0;
    breakdown.running += ran;
    breakdown[details && details.kind !== 'request' ? details.kind : 'other'] += share - ran;
  }
}

function watchTree(overview: Overview, thread: Thread, root: RecordedCall): TreeWatcher {
  const builder = new ListingBuilder(root);
  const time = new TimeShares(root);
  /** By the index of the branch. */
  const methods: IndexedMethod[] = [];
  return {
    begin: (call, branch) => time.begin(call, branch),
    end(call, branch) {
      overview.totals.add(call);
      builder.end(call);
      time.end(call);
      methods[branch.index] ??= overview.methods.ofBranch(branch, call, thread);
      overview.hasRest ||= branch.isRest;
    },
    finish({ branches }) {
      const listing = builder.toListing(thread, methods[1]!, branches.length - 1);
      const breakdown = overview.breakdowns.get(root.method.name);
      overview.picks.add(listing);
      overview.calls += listing.calls;
      overview.start = Math.min(overview.start, root.origin + root.start);
      overview.end = Math.max(overview.end, root.origin + builder.lastEnd);
      // As in the table of routes, a request that never ended adds no time.
      if (isRequest(listing) && listing.state === 'unfinished') return;
      addToPaths(overview.paths[isRequest(listing) ? 'requests' : 'others'], branches, methods, time.shares);
      if (breakdown) addToBreakdown(breakdown, branches, time.shares);
    },
  };
}

function addSample({ paths: { samples }, methods }: Overview, { frames, duration }: Sample): void {
  const leaf = frames.reduceRight((path, frame) => samples.childOf(path, methods.ofFrame(frame)) ?? path, samples.top);
  leaf.self += duration;
}

function addThread(recording: Recording, thread: Thread, overview: Overview): void {
  /** Samples before it are those of start-up. */
  let firstRequest: number | undefined;
  const { sizeOf, unfinished } = measureTrees(recording, thread, (call) => {
    overview.methods.preview(call, thread);
    if (call.details?.kind === 'request') firstRequest ??= call.start;
  });
  overview.unfinished.set(thread, unfinished);
  foldTrees(recording, thread, {
    sizeOf,
    unfinished,
    watch: (root) => watchTree(overview, thread, root),
    sample(sample) {
      if (sample.start >= (firstRequest ?? -Infinity)) addSample(overview, sample);
    },
  });
}

export function readOverview(recording: Recording, diagnosis: Diagnosis): Overview {
  const routes = [...diagnosis.requests, ...diagnosis.roots];
  const overview: Overview = {
    methods: new MethodIndex(),
    totals: new MethodTotals(),
    paths: { requests: new MergedPaths(), samples: new MergedPaths(), others: new MergedPaths() },
    breakdowns: new Map(routes.map(({ name }) => [name, { running: 0, query: 0, http: 0, other: 0 }])),
    picks: new Picks(diagnosis),
    unfinished: new Map(),
    calls: 0,
    hasRest: false,
    start: Infinity,
    end: -Infinity,
  };
  for (const thread of recording.threads) addThread(recording, thread, overview);
  return overview;
}
