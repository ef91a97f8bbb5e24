import type { RecordedCall, RecordedMethod } from '../recording/call.js';
import type { NodeKind } from '../recording/details.js';
import { bySelfTime, type MethodRow, MethodTimes } from './method-times.js';

export interface TotalsRow extends MethodRow {
  /** Calls that never finished. They count nowhere else, since their time is not known. */
  readonly unfinished: number;
  readonly file: string;
  readonly line: number;
  /** None for a function. */
  readonly kind: NodeKind | undefined;
}

interface Entry {
  readonly times: MethodTimes;
  readonly method: RecordedMethod;
  readonly kind: NodeKind | undefined;
  unfinished: number;
}

function createEntry(method: RecordedMethod, kind: NodeKind | undefined): Entry {
  return { times: new MethodTimes(method.name), method, kind, unfinished: 0 };
}

/** Adds up calls by their method's name and file, across threads and processes. */
export class MethodTotals {
  /** By name, then by file. A request or query has one entry, wherever it was made. */
  readonly #entries = new Map<string, Map<string, Entry>>();
  /** A method's file may be recorded only after its first calls. */
  readonly #unplaced = new Map<RecordedMethod, Entry>();

  add({ method, details, start, end, self, running, state }: RecordedCall): void {
    const entry = details || method.file !== '' ? this.#entryOf(method, details?.kind) : this.#unplacedEntryOf(method);
    if (state === 'unfinished') entry.unfinished++;
    else entry.times.add(end - start, self, state === 'failed', running);
  }

  /** By self time. */
  rows(): TotalsRow[] {
    const unplaced = [...this.#unplaced.values()].sort((a, b) => b.method.file.length - a.method.file.length);
    for (const { method, times, unfinished } of unplaced) {
      const [namesake] = method.file === '' ? (this.#entries.get(method.name)?.values() ?? []) : [];
      const entry = namesake ?? this.#entryOf(method, undefined);
      entry.times.absorb(times);
      entry.unfinished += unfinished;
    }
    this.#unplaced.clear();
    return [...this.#entries.values()]
      .flatMap((files) => [...files.values()])
      .map(({ times, unfinished, kind, method: { file, line } }) => ({ ...times.row(), unfinished, file, line, kind }))
      .sort(bySelfTime);
  }

  #entryOf(method: RecordedMethod, kind: NodeKind | undefined): Entry {
    let files = this.#entries.get(method.name);
    if (!files) this.#entries.set(method.name, (files = new Map()));
    const file = kind ? '' : method.file;
    let entry = files.get(file);
    if (!entry) files.set(file, (entry = createEntry(method, kind)));
    return entry;
  }

  #unplacedEntryOf(method: RecordedMethod): Entry {
    let entry = this.#unplaced.get(method);
    if (!entry) this.#unplaced.set(method, (entry = createEntry(method, undefined)));
    return entry;
  }
}
