/** Keeps the items with the highest scores. Of equal ones, the earlier win. */
export class Ranking<Item> {
  /** Sorted and cut only when it has grown to twice the size, so that an offer stays cheap at any size. */
  #entries: { readonly item: Item; readonly score: number }[] = [];
  #floor = -Infinity;
  readonly #size: number;

  constructor(size: number) {
    this.#size = size;
  }

  /** Highest first. */
  get items(): Item[] {
    this.#cut();
    return this.#entries.map(({ item }) => item);
  }

  offer(item: Item, score: number): void {
    if (score > this.#floor && this.#entries.push({ item, score }) > 2 * this.#size) this.#cut();
  }

  #cut(): void {
    this.#entries = this.#entries.sort((a, b) => b.score - a.score).slice(0, this.#size);
    this.#floor = this.#entries[this.#size - 1]?.score ?? -Infinity;
  }
}
