import { CallSet, CallTable } from '../../recording/call-table.js';
import { readThread } from '../../recording/reader.js';
import type { Recording, Thread } from '../../recording/recording.js';
import { FoldedTree } from '../folded-tree.js';
import { MethodTotals } from '../method-totals.js';
import { Picks } from './picks.js';

const MAX_BRANCHES = 50_000;

/** What one pass over a whole recording finds. */
export interface Survey {
  readonly totals: MethodTotals;
  readonly tree: FoldedTree;
  readonly picks: Picks;
  calls: number;
  requests: number;
  failedRequests: number;
  start: number;
  end: number;
}

function surveyThread(recording: Recording, thread: Thread, survey: Survey): void {
  const { totals, tree, picks } = survey;
  const roots = new CallTable();
  const branches = new CallTable();
  const failedRoots = new CallSet();
  readThread(recording, thread, {
    begin({ id, parentId, method, origin, start }) {
      roots.set(id, parentId === 0 ? id : roots.get(parentId));
      const parent = parentId === 0 ? tree.top : tree.branches[branches.get(parentId)]!;
      branches.set(id, tree.begin(parent, method.name, start, undefined, false).index);
      survey.calls++;
      if (parentId !== 0) return;
      survey.requests++;
      survey.start = Math.min(survey.start, origin + start);
    },
    end(call) {
      const { id, parent, state } = call;
      const branch = tree.branches[branches.get(id)]!;
      totals.add(call);
      if (state !== 'unfinished') branch.self += call.self;
      if (parent === undefined || parent.state !== 'running') {
        const root = roots.get(id);
        picks.timed(thread, root, tree.branches[branches.get(root)]!.name, call.end - call.start);
        survey.end = Math.max(survey.end, call.origin + call.end);
      }
      if (state !== 'failed') return;
      const root = roots.get(id);
      const isFirst = !failedRoots.has(root);
      branch.errors++;
      failedRoots.add(root);
      if (isFirst) survey.failedRequests++;
      if (isFirst || root === id) picks.failed(thread, root, call.method.name, root === id);
    },
  });
}

export function surveyRecording(recording: Recording): Survey {
  const survey: Survey = {
    totals: new MethodTotals(),
    tree: new FoldedTree(MAX_BRANCHES),
    picks: new Picks(),
    calls: 0,
    requests: 0,
    failedRequests: 0,
    start: Infinity,
    end: -Infinity,
  };
  for (const thread of recording.threads) surveyThread(recording, thread, survey);
  return survey;
}
