import type { LaterKind } from '../advice/later-results.js';
import { cover, coveredUntil, uncover } from '../recording/coverage.js';
import type { Coverage } from '../recording/coverage.js';
import type { Details } from '../recording/details.js';

export const MAX_DEPTH = 200;

/** The calls of one method under one parent branch. As a coverage, it is the time in which any of them ran. */
export interface Branch extends Coverage {
  name: string;
  /** Those of the first call to end, unless it is a function's. */
  details: Details | undefined;
  /** Its place in the tree's `branches`. */
  readonly index: number;
  readonly parent: Branch | undefined;
  readonly depth: number;
  /** Whether it stands for all the calls below its parent for which the tree had no room. */
  readonly isRest: boolean;
  /** In the order of their first calls. */
  children: Map<string | number, Branch> | undefined;
  calls: number;
  errors: number;
  unfinished: number;
  /** How many began after their parent had finished. */
  late: number;
  /** Set if the work of one of the calls went on after its end, which the times leave out. */
  later: LaterKind | undefined;
  total: number;
  self: number;
  /** NaN if it was not measured for one of the calls. */
  running: number;
  /** The time that its queries waited for a connection. */
  queued: number;
  /** The JSON of the first call's values, and of the first error. */
  args: string | undefined;
  result: string | undefined;
  error: string | undefined;
}

export interface Ending {
  readonly start: number;
  readonly end: number;
  readonly self: number;
  readonly running: number;
  readonly details: Details | undefined;
  readonly state: 'running' | 'returned' | 'failed' | 'unfinished';
  readonly outcome: string | undefined;
  readonly later: LaterKind | undefined;
}

const REST = -1;

/** A call tree in which the calls of one method under one parent are a single branch, so its size is bounded. */
export class FoldedTree {
  readonly branches: Branch[] = [];
  /** Stands above the root calls. */
  readonly top: Branch;
  readonly #maxBranches: number;
  readonly #folds: boolean;

  constructor(maxBranches: number, folds: boolean = true) {
    this.#maxBranches = maxBranches;
    this.#folds = folds;
    this.top = this.#grow('', undefined, false);
  }

  begin(parent: Branch, name: string, time: number, args: string | undefined, isLate: boolean): Branch {
    const branch = parent.isRest ? parent : this.#childOf(parent, name);
    if (branch.calls++ === 0) branch.args = args;
    if (isLate) branch.late++;
    cover(branch, time);
    return branch;
  }

  end(branch: Branch, { start, end, self, running, details, state, outcome, later }: Ending): void {
    uncover(branch, end);
    branch.total += end - start;
    branch.self += self;
    branch.later ??= later;
    branch.running += running;
    branch.queued += details?.queued ?? 0;
    if (!branch.isRest) branch.details ??= details;
    // A request's route is known only at its end.
    if (details?.kind === 'request' && !branch.isRest) branch.name = details.name;
    if (state === 'unfinished') branch.unfinished++;
    else if (state !== 'failed') branch.result ??= outcome;
    else if (branch.errors++ === 0) branch.error = outcome;
  }

  /** Counts the calls that are still running as unfinished. */
  cutOff(time: number): void {
    for (const branch of this.branches) {
      branch.covered = coveredUntil(branch, time);
      branch.unfinished += branch.open;
      branch.open = 0;
    }
  }

  #childOf(parent: Branch, name: string): Branch {
    const children = (parent.children ??= new Map());
    const known = this.#folds ? children.get(name) : undefined;
    if (known !== undefined) return known;
    const isRest = parent.depth >= MAX_DEPTH || this.branches.length > this.#maxBranches;
    const key = isRest ? REST : this.#folds ? name : children.size;
    if (!children.has(key)) children.set(key, this.#grow(isRest ? '(other calls)' : name, parent, isRest));
    return children.get(key)!;
  }

  #grow(name: string, parent: Branch | undefined, isRest: boolean): Branch {
    const branch: Branch = {
      name,
      index: this.branches.length,
      parent,
      depth: parent ? parent.depth + 1 : 0,
      isRest,
      children: undefined,
      calls: 0,
      errors: 0,
      unfinished: 0,
      late: 0,
      later: undefined,
      total: 0,
      self: 0,
      running: 0,
      queued: 0,
      details: undefined,
      args: undefined,
      result: undefined,
      error: undefined,
      open: 0,
      since: 0,
      covered: 0,
    };
    this.branches.push(branch);
    return branch;
  }
}

/** The self time of calls that ran in parallel is scaled down to the time that they covered. */
export function ownTime({ self, total, covered, isRest }: Branch): number {
  // The rest holds its own descendants, so its total counts their time once for each level.
  if (isRest) return covered;
  return total > 0 ? (self / total) * covered : 0;
}

export function childrenOf(branch: Branch): Branch[] {
  return [...(branch.children?.values() ?? [])];
}
