import type { RecordedCall } from './call.js';

const SLOTS = 1 << 12;

/** The calls that have begun and not ended, by id. Most end soon, and for those a ring is far quicker than a Map. */
export class RunningCalls {
  readonly #recent = Array.from<RecordedCall | undefined>({ length: SLOTS });
  readonly #older = new Map<number, RecordedCall>();

  get(id: number): RecordedCall | undefined {
    const call = this.#recent[id & (SLOTS - 1)];
    return call?.id === id ? call : this.#older.get(id);
  }

  add(call: RecordedCall): void {
    const slot = call.id & (SLOTS - 1);
    const displaced = this.#recent[slot];
    if (displaced !== undefined) this.#older.set(displaced.id, displaced);
    this.#recent[slot] = call;
  }

  delete(call: RecordedCall): void {
    const slot = call.id & (SLOTS - 1);
    if (this.#recent[slot] === call) this.#recent[slot] = undefined;
    else this.#older.delete(call.id);
  }

  newestFirst(): RecordedCall[] {
    return [...this.#older.values(), ...this.#recent.filter((call) => call !== undefined)].sort((a, b) => b.id - a.id);
  }
}
