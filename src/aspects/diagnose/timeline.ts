// Remembers when the thread was at work for which tree, so that a sample can be tied to its request.

/**
 * `running`: the tree's own code is on the stack until the next mark. `seen`: the thread was at work for it just now.
 * `begun` and `ended` are the same for the two ends of a request, which has no work before or after them.
 */
export type Activity = 'running' | 'seen' | 'begun' | 'ended';

/** A sampler that is never read, as under a blocked event loop, must not fill the memory. */
const MAX_MARKS = 1 << 18;

export class Timeline<Tree> {
  #times: number[] = [];
  #trees: Tree[] = [];
  #activities: Activity[] = [];
  /** The first mark after the time that was last asked about. */
  #next = 0;

  mark(time: number, tree: Tree, activity: Activity): void {
    if (this.#times.length >= MAX_MARKS) return;
    this.#times.push(time);
    this.#trees.push(tree);
    this.#activities.push(activity);
  }

  /** The tree of a sample in a busy stretch that lasted from `from` to `to`. Samples must come in the order of time. */
  treeAt(time: number, from: number, to: number): Tree | undefined {
    const times = this.#times;
    while (this.#next < times.length && times[this.#next]! <= time) this.#next++;
    const [before, after] = [this.#next - 1, this.#next];
    const activities = this.#activities;
    if (activities[before] === 'running') return this.#trees[before];
    // Code that is not woven was running, most likely for what was seen just before it or just after.
    if (times[before]! >= from && activities[before] !== 'ended') return this.#trees[before];
    return times[after]! <= to && activities[after] !== 'begun' ? this.#trees[after] : undefined;
  }

  /** Keeps only the last mark. */
  clear(): void {
    this.#times = this.#times.slice(-1);
    this.#trees = this.#trees.slice(-1);
    this.#activities = this.#activities.slice(-1);
    this.#next = 0;
  }
}
