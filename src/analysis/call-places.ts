const PAGE_SIZE = 4096;

interface Page<Tree> {
  /** For each call, the index of its tree in `trees`, counted from 1, and the index of its branch. */
  readonly slots: Uint16Array;
  readonly branches: Uint32Array;
  readonly trees: (Tree | undefined)[];
  users: number;
}

/**
 * The tree and branch of each call, since a child may begin long after its parent has ended.
 * It takes six bytes a call, and only for the stretches of ids in which a tree is still growing.
 */
export class CallPlaces<Tree> {
  readonly #pages = new Map<number, Page<Tree>>();
  /** For each tree, its slot in each of its pages, the newest last. */
  readonly #uses = new Map<Tree, { readonly page: number; readonly slot: number }[]>();
  #newest = -1;

  treeOf(id: number): Tree | undefined {
    const page = this.#pages.get(Math.floor(id / PAGE_SIZE));
    return page?.trees[page.slots[id % PAGE_SIZE]!];
  }

  /** 0 for an id that has no place. */
  branchOf(id: number): number {
    return this.#pages.get(Math.floor(id / PAGE_SIZE))?.branches[id % PAGE_SIZE] ?? 0;
  }

  set(id: number, tree: Tree, branch: number): void {
    const number = Math.floor(id / PAGE_SIZE);
    const page = this.#pages.get(number) ?? this.#open(number);
    let uses = this.#uses.get(tree);
    if (!uses) this.#uses.set(tree, (uses = []));
    if (uses.at(-1)?.page !== number) {
      uses.push({ page: number, slot: page.trees.push(tree) - 1 });
      page.users++;
    }
    page.slots[id % PAGE_SIZE] = uses.at(-1)!.slot;
    page.branches[id % PAGE_SIZE] = branch;
  }

  forget(tree: Tree): void {
    for (const { page: number, slot } of this.#uses.get(tree)!) {
      this.#pages.get(number)!.trees[slot] = undefined;
      this.#release(number);
    }
    this.#uses.delete(tree);
  }

  /** The newest page counts as a user of its own, so that it is not made anew for each short tree. */
  #open(number: number): Page<Tree> {
    const [slots, branches] = [new Uint16Array(PAGE_SIZE), new Uint32Array(PAGE_SIZE)];
    const page = { slots, branches, trees: [undefined], users: 1 };
    if (this.#newest >= 0) this.#release(this.#newest);
    this.#pages.set((this.#newest = number), page);
    return page;
  }

  #release(number: number): void {
    if (--this.#pages.get(number)!.users === 0) this.#pages.delete(number);
  }
}
