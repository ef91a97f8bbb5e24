import { CallRoots, CallTable } from '../recording/call-table.js';
import type { RecordedCall } from '../recording/call.js';
import { readThread } from '../recording/reader.js';
import type { Recording, Thread } from '../recording/recording.js';
import { FoldedTree } from './folded-tree.js';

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
  longest: number;
}

interface GrowingTree extends CallTree {
  callsLeft: number;
  hasName: boolean;
  hasError: boolean;
}

/** A call may begin long after its parent has ended, so only a first pass can tell when a tree is whole. */
function measureTrees(recording: Recording, thread: Thread): { roots: CallRoots; sizes: CallTable } {
  const roots = new CallRoots();
  const sizes = new CallTable();
  readThread(recording, thread, {
    begin(call) {
      const root = roots.add(call);
      sizes.set(root, sizes.get(root) + 1);
    },
  });
  return { roots, sizes };
}

/** Hands over each tree of a thread that the query keeps, as soon as its last call has ended. */
export function readTrees(
  recording: Recording,
  thread: Thread,
  { name, slowerThan = 0, errors = false, unfold = false }: TreeQuery,
  take: (tree: CallTree) => void,
): void {
  const { roots, sizes } = measureTrees(recording, thread);
  const branches = new CallTable();
  const growing = new Map<number, GrowingTree>();

  function plant({ id, origin, start }: RecordedCall): void {
    const folded = new FoldedTree(unfold ? MAX_UNFOLDED_BRANCHES : MAX_FOLDED_BRANCHES, !unfold);
    const callsLeft = sizes.get(id);
    growing.set(id, { thread, folded, start: origin + start, longest: 0, callsLeft, hasName: !name, hasError: false });
  }

  readThread(recording, thread, {
    begin(call) {
      const { id, parentId, method } = call;
      if (roots.of(id) === id) plant(call);
      const tree = growing.get(roots.of(id));
      if (!tree) return;
      const { folded } = tree;
      const isLate = parentId !== 0 && call.parent === undefined;
      const parent = folded.branches[branches.get(parentId)]!;
      branches.set(id, folded.begin(parent, method.name, call.start, call.args, isLate).index);
      tree.hasName ||= name!(method.name);
    },
    end(call) {
      const root = roots.of(call.id);
      const tree = growing.get(root);
      if (!tree) return;
      tree.folded.end(tree.folded.branches[branches.get(call.id)]!, call);
      tree.longest = Math.max(tree.longest, call.end - call.start);
      tree.hasError ||= call.state === 'failed';
      if (--tree.callsLeft > 0) return;
      growing.delete(root);
      if (tree.hasName && tree.longest >= slowerThan && (tree.hasError || !errors)) take(tree);
    },
  });
}
