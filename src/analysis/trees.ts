import { CallTable } from '../recording/call-table.js';
import type { RecordedCall } from '../recording/call.js';
import { selfTime, uncover } from '../recording/coverage.js';
import { readThread } from '../recording/reader.js';
import type { Recording, Thread } from '../recording/recording.js';
import type { Sample } from '../recording/sample.js';
import { CallPlaces } from './call-places.js';
import { type Branch, FoldedTree } from './folded-tree.js';

const MAX_FOLDED_BRANCHES = 5000;
const MAX_UNFOLDED_BRANCHES = 100_000;

export interface TreeQuery {
  /** Keeps the trees with a call of such a method. */
  readonly name?: ((name: string) => boolean) | undefined;
  /** Keeps the trees with a call that took this many milliseconds. */
  readonly slowerThan?: number | undefined;
  /** Keeps the trees in which a call threw. */
  readonly errors?: boolean;
  readonly unfold?: boolean;
}

export interface CallTree {
  readonly thread: Thread;
  readonly folded: FoldedTree;
  /** Epoch milliseconds. */
  readonly start: number;
  /** The time of its longest call: the root's, unless a call outlasted it. */
  readonly longest: number;
}

/** Follows the calls of one tree as they are folded. */
export interface TreeWatcher {
  begin(call: RecordedCall, branch: Branch): void;
  end(call: RecordedCall, branch: Branch): void;
  /** Its last call has ended. */
  finish(folded: FoldedTree): void;
}

/** The calls of a thread that never finished. */
export interface Unfinished {
  /** How many each tree has, by its place among the trees. */
  readonly counts: CallTable;
  /** The end that they all get, which is that of the thread's recording. */
  end: number;
}

export interface Folding {
  /** How many calls a tree has, by its root's id or its place among the trees. A tree of 0 is passed over. */
  readonly sizeOf: (rootId: number, place: number) => number;
  /** With it, a tree need not wait in memory for calls that will never end, and so is finished sooner. */
  readonly unfinished?: Unfinished | undefined;
  readonly watch: (root: RecordedCall) => TreeWatcher;
  readonly sample?: (sample: Sample) => void;
  readonly unfold?: boolean;
}

interface GrowingTree {
  readonly folded: FoldedTree;
  readonly watcher: TreeWatcher;
  callsLeft: number;
  /** How many of its calls never finish. If any, `running` is kept. */
  readonly endless: number;
  readonly running: Set<RecordedCall> | undefined;
}

/** A call may begin long after its parent has ended, so only a first pass can tell when a tree is whole. */
export function measureTrees(
  recording: Recording,
  thread: Thread,
  preview?: (call: RecordedCall) => void,
): Pick<Folding, 'sizeOf' | 'unfinished'> {
  const unfinished: Unfinished = { counts: new CallTable(), end: 0 };
  const trees = new CallTable();
  const sizes = new CallTable();
  let count = 0;
  readThread(recording, thread, {
    begin(call) {
      const place = call.parentId === 0 ? count++ : trees.get(call.parentId);
      trees.set(call.id, place);
      sizes.set(place, sizes.get(place) + 1);
      preview?.(call);
    },
    end({ id, state, end }) {
      if (state !== 'unfinished') return;
      unfinished.counts.set(trees.get(id), unfinished.counts.get(trees.get(id)) + 1);
      unfinished.end = end;
    },
  });
  return { sizeOf: sizeByPlace(sizes), unfinished };
}

/** Stands apart, so that its closure keeps nothing else of the first pass alive. */
function sizeByPlace(sizes: CallTable): Folding['sizeOf'] {
  return (_rootId, place) => sizes.get(place);
}

/** Folds each tree of a thread. `heddle tree` and the report both get their numbers here. */
export function foldTrees(recording: Recording, thread: Thread, folding: Folding): void {
  const { sizeOf, unfinished, watch, sample, unfold } = folding;
  const places = new CallPlaces<GrowingTree>();
  let count = 0;

  function plant(root: RecordedCall): GrowingTree | undefined {
    const place = count++;
    const callsLeft = sizeOf(root.id, place);
    if (callsLeft === 0) return undefined;
    const folded = new FoldedTree(unfold ? MAX_UNFOLDED_BRANCHES : MAX_FOLDED_BRANCHES, !unfold);
    const endless = unfinished?.counts.get(place) ?? 0;
    return { folded, watcher: watch(root), callsLeft, endless, running: endless > 0 ? new Set() : undefined };
  }

  function end(tree: GrowingTree, call: RecordedCall): void {
    const branch = tree.folded.branches[places.branchOf(call.id)]!;
    tree.running?.delete(call);
    tree.folded.end(branch, call);
    tree.watcher.end(call, branch);
    if (--tree.callsLeft > 0) return;
    places.forget(tree);
    tree.watcher.finish(tree.folded);
  }

  /** Once only such calls are left, ends them as the reader would. An open request may still get its status. */
  function endEndless(tree: GrowingTree): void {
    if (tree.callsLeft !== tree.endless || tree.running?.size !== tree.endless) return;
    const calls = [...tree.running].reverse();
    if (calls.at(-1)!.details?.kind === 'request') return;
    for (const call of calls) {
      call.state = 'unfinished';
      call.end = Math.max(unfinished!.end, call.start);
      call.self = selfTime(call, call.seenFrom, call.end);
      if (call.parent) uncover(call.parent, call.end);
      end(tree, call);
    }
  }

  readThread(recording, thread, {
    begin(call) {
      const { id, parentId, method } = call;
      const tree = parentId === 0 ? plant(call) : places.treeOf(parentId);
      if (!tree) return;
      const isLate = parentId !== 0 && call.parent === undefined;
      const parent = tree.folded.branches[places.branchOf(parentId)]!;
      const branch = tree.folded.begin(parent, method.name, call.start, call.args, isLate);
      places.set(id, tree, branch.index);
      tree.watcher.begin(call, branch);
      tree.running?.add(call);
      endEndless(tree);
    },
    end(call) {
      const tree = places.treeOf(call.id);
      if (!tree) return;
      end(tree, call);
      endEndless(tree);
    },
    sample: (each) => sample?.(each),
  });
}

/** Hands over each tree of a thread that the query keeps, as soon as its last call has ended. */
export function readTrees(
  recording: Recording,
  thread: Thread,
  { name, slowerThan = 0, errors = false, unfold = false }: TreeQuery,
  take: (tree: CallTree) => void,
): void {
  function watch({ origin, start }: RecordedCall): TreeWatcher {
    let longest = 0;
    let hasName = !name;
    let hasError = false;
    return {
      begin: ({ method }) => void (hasName ||= name!(method.name)),
      end(call) {
        longest = Math.max(longest, call.end - call.start);
        hasError ||= call.state === 'failed';
      },
      finish(folded) {
        if (hasName && longest >= slowerThan && (hasError || !errors)) {
          take({ thread, folded, start: origin + start, longest });
        }
      },
    };
  }
  foldTrees(recording, thread, { sizeOf: measureTrees(recording, thread).sizeOf, watch, unfold });
}
