/** Keeps the items with the highest scores. */
export class Ranking<Item> {
  /** Highest first. */
  readonly #entries: { readonly item: Item; readonly score: number }[] = [];
  readonly #size: number;

  constructor(size: number) {
    this.#size = size;
  }

  get items(): Item[] {
    return this.#entries.map(({ item }) => item);
  }

  admits(score: number): boolean {
    return this.#entries.length < this.#size || score > this.#entries.at(-1)!.score;
  }

  /** Of several items that are the `same`, only the best stays. */
  offer(item: Item, score: number, same?: (other: Item) => boolean): void {
    if (!this.admits(score)) return;
    const entries = this.#entries;
    const rival = same ? entries.findIndex((entry) => same(entry.item)) : -1;
    if (rival >= 0 && entries[rival]!.score >= score) return;
    if (rival >= 0) entries.splice(rival, 1);
    entries.splice(entries.findLastIndex((entry) => entry.score >= score) + 1, 0, { item, score });
    if (entries.length > this.#size) entries.pop();
  }
}
