import { childrenOf } from '../../analysis/folded-tree.js';
import type { Branch, FoldedTree } from '../../analysis/folded-tree.js';
import { roundDuration } from '../../system/units.js';
import type { Frame } from '../page/data.js';

/** The heaviest branches as the frames of a flame graph, each after its parent. */
export function framesOf({ branches, top }: FoldedTree, limit: number, methodOf: (name: string) => number): Frame[] {
  const weights = branches.map(({ self }) => self);
  const parents = branches.map(() => top);
  for (const branch of branches.toReversed()) {
    for (const child of childrenOf(branch)) {
      weights[branch.index]! += weights[child.index]!;
      parents[child.index] = branch;
    }
  }
  // A parent weighs at least as much as its child, and is older.
  const kept = branches
    .slice(1)
    .sort((a, b) => weights[b.index]! - weights[a.index]! || a.index - b.index)
    .slice(0, limit);
  const places = new Map<Branch, number>(kept.map((branch, place) => [branch, place]));
  return kept.map(({ index, name, calls, errors, self }) => ({
    parent: places.get(parents[index]!) ?? -1,
    method: methodOf(name),
    calls,
    errors,
    self: roundDuration(self),
    weight: roundDuration(weights[index]!),
  }));
}
