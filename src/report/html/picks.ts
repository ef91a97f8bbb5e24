import { Ranking } from '../../analysis/ranking.js';
import type { Thread } from '../../recording/recording.js';

const SLOWEST = 15;
const SLOWEST_KINDS = 20;
const FAILED = 25;

/** A request: the tree under one root call. */
interface RequestKey {
  readonly thread: Thread;
  readonly root: number;
}

export interface PickedRequest extends RequestKey {
  isSlow: boolean;
  /** The time of its longest call, where that is known. */
  longest: number;
}

type Timed = RequestKey & { readonly longest: number };

/** Chooses the requests that get a waterfall, so that one slow or failing kind cannot crowd out the others. */
export class Picks {
  readonly #slowest = new Ranking<Timed>(SLOWEST);
  readonly #slowestByRoot = new Map<string, Timed>();
  readonly #failedByMethod = new Map<string, RequestKey[]>();
  readonly #failedByRoot = new Map<string, RequestKey[]>();

  /** A call that no running parent contains has ended. */
  timed(thread: Thread, root: number, rootName: string, longest: number): void {
    if (longest > (this.#slowestByRoot.get(rootName)?.longest ?? -1)) {
      this.#slowestByRoot.set(rootName, { thread, root, longest });
    }
    if (!this.#slowest.admits(longest)) return;
    this.#slowest.offer({ thread, root, longest }, longest, (other) => other.root === root && other.thread === thread);
  }

  failed(thread: Thread, root: number, method: string, isRoot: boolean): void {
    const groups = isRoot ? this.#failedByRoot : this.#failedByMethod;
    if (!groups.has(method)) groups.set(method, []);
    const group = groups.get(method)!;
    if (group.length < FAILED) group.push({ thread, root });
  }

  /** By thread, then by root. */
  choose(): Map<Thread, Map<number, PickedRequest>> {
    const picks = new Map<Thread, Map<number, PickedRequest>>();
    const pick = ({ thread, root }: RequestKey): PickedRequest => {
      if (!picks.has(thread)) picks.set(thread, new Map());
      const roots = picks.get(thread)!;
      if (!roots.has(root)) roots.set(root, { thread, root, isSlow: false, longest: 0 });
      return roots.get(root)!;
    };
    const kinds = [...this.#slowestByRoot.values()].sort((a, b) => b.longest - a.longest).slice(0, SLOWEST_KINDS);
    for (const slow of [...kinds, ...this.#slowest.items]) Object.assign(pick(slow), slow, { isSlow: true });
    // One of each kind in turn, and errors that reached the root before those that were caught.
    const groups = [...this.#failedByRoot.values(), ...this.#failedByMethod.values()];
    const failed = new Set<PickedRequest>();
    for (let turn = 0; turn < FAILED; turn++) {
      for (const group of groups) if (group[turn] && failed.size < FAILED) failed.add(pick(group[turn]!));
    }
    return picks;
  }
}
