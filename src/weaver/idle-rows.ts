// The rows of a file whose probes have nobody to tell. A probe looks here first, and then makes no call at all.
import type { Observer } from '../advice/observer.js';
import type { Candidate } from './candidate.js';

function listenerOf({ watch }: Candidate): Observer | undefined {
  return watch?.isMuted ? undefined : watch?.observer;
}

export class IdleRows {
  /** By row, 1 if it is idle. */
  readonly flags: Uint8Array;
  readonly #judged = new Set<number>();

  constructor(rows: number) {
    this.flags = new Uint8Array(rows);
  }

  /**
   * A call has found its candidate unwatched or muted. `others` are those that the same probe may find in another
   * call. If one observer has muted the function under one name, that holds for its other names too.
   */
  note(row: number, { watch }: Candidate, others: () => readonly Candidate[]): void {
    if (this.#judged.has(row)) return;
    this.#judged.add(row);
    if (others().every((other) => [undefined, watch?.observer].includes(listenerOf(other)))) this.flags[row] = 1;
  }

  /** The rules or the names have changed. */
  clear(): void {
    for (const row of this.#judged) this.flags[row] = 0;
    this.#judged.clear();
  }
}
