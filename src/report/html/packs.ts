import { gzipSync } from 'node:zlib';
import { memoize } from '../../system/memo.js';
import { roundDuration } from '../../system/units.js';
import { TEXT_KEYS } from '../page/data.js';
import type { Report, Tree } from '../page/data.js';

/** The page unpacks one pack to show a waterfall. */
const PACK_ITEMS = 3000;

/** Compresses the numbers of waterfalls, and gathers their texts. */
export class Packs {
  readonly #texts: string[] = [];
  readonly #packs: string[] = [];
  readonly numberOfText = memoize((text: string) => this.#texts.push(text) - 1);
  readonly #renumber: (method: number) => number;
  #trees: Record<string, Tree> = {};
  #items = 0;

  /** `renumber` gives the page's index for a method of the trees. */
  constructor(renumber: (method: number) => number) {
    this.#renumber = renumber;
  }

  /** Gives the index of the tree's pack. */
  add(id: string, tree: Tree): number {
    if (this.#items >= PACK_ITEMS) this.#seal();
    this.#trees[id] = tree;
    this.#items += tree.rows.length + tree.calls.length;
    return this.#packs.length;
  }

  finish(): Pick<Report, 'texts' | 'packs'> {
    this.#seal();
    return { texts: this.#texts, packs: this.#packs };
  }

  #seal(): void {
    const json = JSON.stringify(this.#trees, (key, value: unknown) => {
      if (typeof value === 'string' && TEXT_KEYS.has(key)) return this.numberOfText(value);
      if (typeof value !== 'number') return value;
      return key === 'method' || key === 'caller' ? this.#renumber(value) : roundDuration(value);
    });
    this.#packs.push(gzipSync(json).toString('base64'));
    this.#trees = {};
    this.#items = 0;
  }
}
