// A set for items that come and go with each request. A `Set` leaves its old tables behind as it grows and shrinks, and
// what those still point to survives the young generation's collections, which then take many times as long.

export interface BagItem {
  /** Its place in the bag, or -1. */
  index: number;
}

export class Bag<Item extends BagItem> {
  /** In no order. */
  readonly items: Item[] = [];

  add(item: Item): void {
    item.index = this.items.push(item) - 1;
  }

  delete(item: Item): void {
    if (item.index < 0) return;
    const last = this.items.pop()!;
    if (last !== item) this.items[(last.index = item.index)] = last;
    item.index = -1;
  }
}
