import { roundDuration } from '../../system/units.js';
import type { FlameGraph } from '../page/data.js';
import type { IndexedMethod } from './method-index.js';

const MAX_PATHS = 50_000;

/** All the calls, or samples, that have one path from the root. */
export interface Path {
  readonly method: IndexedMethod | undefined;
  readonly parent: Path | undefined;
  readonly index: number;
  children: Map<IndexedMethod, Path> | undefined;
  calls: number;
  errors: number;
  self: number;
}

/** Merges trees or stacks by their paths, for a flame graph. */
export class MergedPaths {
  readonly #paths: Path[] = [];
  readonly top = this.#grow(undefined, undefined);
  /** Set once a path has found no room. */
  isFull = false;

  get size(): number {
    return this.#paths.length - 1;
  }

  /** Nothing if there is no room for it. Its time then belongs to the parent. */
  childOf(parent: Path, method: IndexedMethod): Path | undefined {
    const known = parent.children?.get(method);
    if (known) return known;
    this.isFull = this.size >= MAX_PATHS;
    if (this.isFull) return undefined;
    const child = this.#grow(method, parent);
    (parent.children ??= new Map()).set(method, child);
    return child;
  }

  /** The heaviest paths as frames, each after its parent. */
  toGraph(kind: FlameGraph['kind'], limit: number, numberOf: (method: IndexedMethod) => number): FlameGraph {
    const weights = this.#paths.map(({ self }) => self);
    for (const { index, parent } of this.#paths.toReversed()) if (parent) weights[parent.index]! += weights[index]!;
    // A parent weighs at least as much as its child, and is older.
    const kept = this.#paths
      .slice(1)
      .sort((a, b) => weights[b.index]! - weights[a.index]! || a.index - b.index)
      .slice(0, limit);
    const places = new Map(kept.map((path, place) => [path, place]));
    const frames = kept.map(({ index, parent, method, calls, errors, self }) => ({
      parent: places.get(parent!) ?? -1,
      method: numberOf(method!),
      calls,
      errors,
      self: roundDuration(self),
      weight: roundDuration(weights[index]!),
    }));
    return { kind, calls: this.top.calls, weight: roundDuration(weights[0]!), frames };
  }

  #grow(method: IndexedMethod | undefined, parent: Path | undefined): Path {
    const path = { method, parent, index: this.#paths.length, children: undefined, calls: 0, errors: 0, self: 0 };
    this.#paths.push(path);
    return path;
  }
}
