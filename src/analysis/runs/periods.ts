/** Periods of time, which may overlap and come in any order. All are added before the first question. */
export class Periods {
  #starts: number[] = [];
  #ends: number[] = [];
  /** For each period, the length of all before it. It is made when the periods are sorted. */
  #sums: number[] | undefined;

  add(start: number, end: number): void {
    const last = this.#ends.length - 1;
    if (last >= 0 && start >= this.#starts[last]! && start <= this.#ends[last]! + 0.01) {
      this.#ends[last] = Math.max(this.#ends[last]!, end);
    } else {
      this.#starts.push(start);
      this.#ends.push(end);
    }
  }

  /** How much of the time from `start` to `end` they cover. */
  within(start: number, end: number): number {
    return end > start && this.#starts.length > 0 ? this.#before(end) - this.#before(start) : 0;
  }

  #sort(): number[] {
    const [starts, ends] = [this.#starts, this.#ends];
    [this.#starts, this.#ends] = [[], []];
    const order = Uint32Array.from(starts.keys()).sort((a, b) => starts[a]! - starts[b]!);
    for (const index of order) this.add(starts[index]!, ends[index]!);
    const sums = [0];
    for (const [index, start] of this.#starts.entries()) sums.push(sums[index]! + this.#ends[index]! - start);
    return sums;
  }

  #before(time: number): number {
    const sums = (this.#sums ??= this.#sort());
    let [low, high] = [0, this.#starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#starts[middle]! <= time) low = middle + 1;
      else high = middle;
    }
    return low === 0 ? 0 : sums[low]! - Math.max(this.#ends[low - 1]! - time, 0);
  }
}
