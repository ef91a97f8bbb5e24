import type { RecordedCall } from './call.js';

const PAGE_SIZE = 4096;

/** A whole number for each call id, 0 until it is set, at four bytes a call. */
export class CallTable {
  readonly #pages = new Map<number, Float64Array | Uint32Array>();
  #lastNumber = -1;
  #lastPage: Float64Array | Uint32Array | undefined;

  get(id: number): number {
    return this.#page(id)?.[id % PAGE_SIZE] ?? 0;
  }

  set(id: number, value: number): void {
    let page = this.#page(id);
    // Only a process that has made over four billion calls needs wide entries.
    if (page === undefined || (value > 0xffff_ffff && page instanceof Uint32Array)) {
      const larger = value > 0xffff_ffff ? new Float64Array(PAGE_SIZE) : new Uint32Array(PAGE_SIZE);
      if (page) larger.set(page);
      this.#pages.set(this.#lastNumber, (this.#lastPage = page = larger));
    }
    page[id % PAGE_SIZE] = value;
  }

  #page(id: number): Float64Array | Uint32Array | undefined {
    const number = Math.floor(id / PAGE_SIZE);
    if (number !== this.#lastNumber) this.#lastPage = this.#pages.get((this.#lastNumber = number));
    return this.#lastPage;
  }
}

/** The root of each call. A call may begin long after its parent has ended, so none is forgotten. */
export class CallRoots {
  readonly #roots = new CallTable();

  of(id: number): number {
    return this.#roots.get(id);
  }

  /** Gives the call's root. */
  add({ id, parentId }: RecordedCall): number {
    const root = parentId === 0 ? id : this.#roots.get(parentId);
    this.#roots.set(id, root);
    return root;
  }
}

/** A set of call ids, at a bit a call. */
export class CallSet {
  readonly #words = new CallTable();

  has(id: number): boolean {
    return ((this.#words.get(Math.floor(id / 32)) >>> (id % 32)) & 1) === 1;
  }

  add(id: number): void {
    const word = Math.floor(id / 32);
    this.#words.set(word, (this.#words.get(word) | (1 << (id % 32))) >>> 0);
  }
}
