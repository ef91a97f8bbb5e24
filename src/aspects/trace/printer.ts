import workerThreads = require('node:worker_threads');
import { FoldedTree } from '../../analysis/folded-tree.js';
import type { Branch } from '../../analysis/folded-tree.js';
import { cover, selfTime, uncover } from '../../recording/coverage.js';
import type { Coverage } from '../../recording/coverage.js';
import { createPalette } from '../../report/palette.js';
import { formatTree } from '../../report/tree-text.js';
import { now, timeOfDay, toEpoch } from '../../system/clock.js';
import { isColoured } from '../../system/colour.js';
import { printable } from '../../system/messages.js';
import { openStderr, writeStderr } from '../../system/stderr.js';
import { describeThread } from '../../system/units.js';
import type { Sink, TracedCall } from './traced-call.js';

const MAX_BRANCHES = 500;
/** A tree whose calls have all ended waits this long, since a timer or a callback may add to it. */
const QUIET_MS = 200;
/** Once its root has ended, a tree waits no longer than this. */
const PATIENCE_MS = 5000;
const MAX_ENDED_TREES = 500;
const MAX_RUNNING_TREES = 10_000;

interface PendingTree {
  /** Gone once it is printed. */
  folded: FoldedTree | undefined;
  readonly start: number;
  rootName: string;
  /** For what a tree does after it was printed: whether this is that, and where it goes now. */
  readonly isSequel: boolean;
  sequel: PendingTree | undefined;
  running: number;
  lastEvent: number;
  rootEnd: number;
}

interface Place extends Coverage {
  readonly tree: PendingTree;
  /** The tree of the root call, which leads to the latest sequel. */
  readonly first: PendingTree;
  readonly branch: number;
  /** The request above it, which it covers as it does its parent. */
  readonly request: Place | undefined;
  readonly isRequest: boolean;
  hasEnded: boolean;
}

export interface Printer extends Sink {
  tick(time: number): void;
  /** Prints the trees in which nothing is running. */
  flush(): void;
  stop(time: number): void;
}

function nameOf({ signature, details }: TracedCall): string {
  return signature?.fullName ?? details!.name;
}

/** Prints each tree on stderr soon after its last call. */
export function createPrinter(): Printer {
  openStderr();
  const palette = createPalette(isColoured('stderr'));
  const thread = describeThread(process.pid, workerThreads.threadId);
  /** By whether their root has ended, oldest first. */
  const running = new Set<PendingTree>();
  const ended = new Set<PendingTree>();

  function print(tree: PendingTree, time: number): void {
    const { folded, start, isSequel, rootName } = tree;
    tree.folded = undefined;
    running.delete(tree);
    ended.delete(tree);
    if (!folded) return;
    folded.cutOff(time);
    const sequel = isSequel ? `, later calls of ${printable(rootName)}` : '';
    writeStderr(`${formatTree(folded, `${timeOfDay(toEpoch(start, now()))}, ${thread}${sequel}`, { palette })}\n`);
  }

  function enlist(tree: PendingTree, trees: Set<PendingTree>, limit: number, time: number): PendingTree {
    // Half go at once, since finding the first of a set that is only ever taken from gets slow.
    if (trees.size >= limit) for (const oldest of [...trees].slice(0, limit / 2)) print(oldest, time);
    trees.add(tree);
    return tree;
  }

  function plant(start: number, rootName: string, isSequel: boolean): PendingTree {
    const folded = new FoldedTree(MAX_BRANCHES);
    const tree = { folded, start, rootName, isSequel, sequel: undefined, running: 0, lastEvent: start, rootEnd: start };
    return isSequel ? enlist(tree, ended, MAX_ENDED_TREES, start) : enlist(tree, running, MAX_RUNNING_TREES, start);
  }

  function treeFor(call: TracedCall, parent: Place | undefined): PendingTree {
    const { start } = call;
    if (!parent) return plant(start, nameOf(call), false);
    const { tree, first } = parent;
    if (tree.folded) return tree;
    return first.sequel?.folded ? first.sequel : (first.sequel = plant(start, first.rootName, true));
  }

  function branchOf(place: Place | undefined, tree: PendingTree): Branch {
    return place?.tree === tree ? tree.folded!.branches[place.branch]! : tree.folded!.top;
  }

  return {
    begin(call) {
      const parent = call.parent?.printed as Place | undefined;
      const tree = treeFor(call, parent);
      const isLate = parent?.tree === tree && parent.hasEnded;
      const { index } = tree.folded!.begin(branchOf(parent, tree), nameOf(call), call.start, call.args, isLate);
      if (parent) cover(parent, call.start);
      const request = parent?.isRequest ? parent : parent?.request;
      if (request) cover(request, call.start);
      tree.running++;
      const first = parent?.first ?? tree;
      call.printed = {
        tree,
        first,
        branch: index,
        request,
        isRequest: call.details?.kind === 'request',
        hasEnded: false,
        open: 0,
        since: 0,
        covered: 0,
      } satisfies Place;
    },
    end(call) {
      const { start, end, running: ran, details, outcome, hasFailed, later } = call;
      const place = call.printed as Place | undefined;
      const parent = call.parent?.printed as Place | undefined;
      if (!place || place.hasEnded) return;
      const { tree } = place;
      place.hasEnded = true;
      if (parent) uncover(parent, end);
      if (place.request) uncover(place.request, end);
      if (!tree.folded) return;
      const state = hasFailed ? 'failed' : 'returned';
      tree.folded.end(branchOf(place, tree), {
        start,
        end,
        self: selfTime(place, start, end),
        running: ran,
        state,
        outcome,
        later,
        details,
      });
      tree.running--;
      tree.lastEvent = end;
      if (parent) return;
      tree.rootEnd = end;
      tree.rootName = nameOf(call);
      running.delete(tree);
      enlist(tree, ended, MAX_ENDED_TREES, end);
    },
    tick(time) {
      for (const tree of ended) {
        const isQuiet = tree.running === 0 && time - tree.lastEvent >= QUIET_MS;
        if (isQuiet || time - tree.rootEnd >= PATIENCE_MS) print(tree, time);
      }
    },
    flush() {
      for (const tree of ended) if (tree.running === 0) print(tree, tree.lastEvent);
    },
    stop(time) {
      for (const tree of [...ended, ...running]) print(tree, time);
    },
  };
}
