import { FoldedTree } from '../../analysis/folded-tree.js';
import { MethodTotals } from '../../analysis/method-totals.js';
import { CallRoots, CallSet, CallTable } from '../../recording/call-table.js';
import { readThread } from '../../recording/reader.js';
import type { Recording, Thread } from '../../recording/recording.js';
import { Picks } from './picks.js';

const MAX_BRANCHES = 50_000;

/** What one pass over a whole recording finds. */
export interface Overview {
  readonly totals: MethodTotals;
  readonly tree: FoldedTree;
  readonly picks: Picks;
  calls: number;
  requests: number;
  failedRequests: number;
  start: number;
  end: number;
}

function addThread(recording: Recording, thread: Thread, overview: Overview): void {
  const { totals, tree, picks } = overview;
  const roots = new CallRoots();
  const branches = new CallTable();
  const failedRoots = new CallSet();
  readThread(recording, thread, {
    begin(call) {
      const { id, parentId, method, origin, start } = call;
      roots.add(call);
      const parent = parentId === 0 ? tree.top : tree.branches[branches.get(parentId)]!;
      branches.set(id, tree.begin(parent, method.name, start, undefined, false).index);
      overview.calls++;
      if (parentId !== 0) return;
      overview.requests++;
      overview.start = Math.min(overview.start, origin + start);
    },
    end(call) {
      const { id, parent, state } = call;
      const branch = tree.branches[branches.get(id)]!;
      totals.add(call);
      if (state !== 'unfinished') branch.self += call.self;
      if (parent === undefined || parent.state !== 'running') {
        const root = roots.of(id);
        picks.timed(thread, root, tree.branches[branches.get(root)]!.name, call.end - call.start);
        overview.end = Math.max(overview.end, call.origin + call.end);
      }
      if (state !== 'failed') return;
      const root = roots.of(id);
      const isFirst = !failedRoots.has(root);
      branch.errors++;
      failedRoots.add(root);
      if (isFirst) overview.failedRequests++;
      if (isFirst || root === id) picks.failed(thread, root, call.method.name, root === id);
    },
  });
}

export function readOverview(recording: Recording): Overview {
  const overview: Overview = {
    totals: new MethodTotals(),
    tree: new FoldedTree(MAX_BRANCHES),
    picks: new Picks(),
    calls: 0,
    requests: 0,
    failedRequests: 0,
    start: Infinity,
    end: -Infinity,
  };
  for (const thread of recording.threads) addThread(recording, thread, overview);
  return overview;
}
