import type { RecordedCall, RecordedMethod } from '../recording/call.js';
import { bySelfTime, type MethodRow, MethodTimes } from './method-times.js';

export interface TotalsRow extends MethodRow {
  /** Calls that never finished. They count nowhere else, since their time is not known. */
  readonly unfinished: number;
  readonly file: string;
  readonly line: number;
}

interface Entry {
  readonly times: MethodTimes;
  method: RecordedMethod;
  unfinished: number;
}

/** Adds up calls by their method's name, across threads and processes. */
export class MethodTotals {
  readonly #entries = new Map<string, Entry>();

  add({ method, start, end, self, running, state }: RecordedCall): void {
    let entry = this.#entries.get(method.name);
    if (!entry)
      this.#entries.set(method.name, (entry = { times: new MethodTimes(method.name), method, unfinished: 0 }));
    if (entry.method.file === '') entry.method = method;
    if (state === 'unfinished') entry.unfinished++;
    else entry.times.add(end - start, self, state === 'failed', running);
  }

  /** By self time. */
  rows(): TotalsRow[] {
    return [...this.#entries.values()]
      .map(({ times, unfinished, method: { file, line } }) => ({ ...times.row(), unfinished, file, line }))
      .sort(bySelfTime);
  }
}
