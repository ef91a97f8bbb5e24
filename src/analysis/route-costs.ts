// What a request of each route costs, for a comparison of two recordings.
import { CallTable } from '../recording/call-table.js';
import type { RecordedCall } from '../recording/call.js';
import { readThread } from '../recording/reader.js';
import type { Recording } from '../recording/recording.js';
import { OTHER_ROUTES, type RouteRow, RouteTable } from './routes.js';

const MAX_DURATIONS = 1000;
/** For all routes together. */
const MAX_NAMES = 500_000;

/** What some requests of a route have done, in all. */
export class Tally {
  requests = 0;
  queries = 0;
  outgoing = 0;
  /** By function. */
  readonly calls = new Map<string, number>();
  /** Of every request, or of evenly spread ones. */
  durations: number[] = [];
  #stride = 1;
  #ended = 0;

  addDuration(duration: number): void {
    if (this.#ended++ % this.#stride === 0) this.durations.push(duration);
    if (this.durations.length < MAX_DURATIONS) return;
    this.durations = this.durations.filter((_, index) => index % 2 === 0);
    this.#stride *= 2;
  }
}

export interface RouteCost {
  readonly row: RouteRow;
  /** The first request in each thread. */
  readonly cold: Tally;
  readonly warm: Tally;
}

interface Side {
  readonly table: RouteTable;
  /** By a route's name, the index of its cold tally, which the warm one follows. */
  readonly indexes: Map<string, number>;
}

/** By name, the routes of a recording, or its root calls if it has no requests. */
export function routeCostsOf(recording: Recording): Map<string, RouteCost> {
  const [requests, roots] = [0, 1].map((): Side => ({ table: new RouteTable(), indexes: new Map() })) as [Side, Side];
  const sideOf = ({ details }: RecordedCall): Side => (details?.kind === 'request' ? requests : roots);
  const tallies: Tally[] = [];
  let names = 0;

  for (const thread of recording.threads) {
    const tallyOf = new CallTable();
    const begun = new Set<number>();

    function beginRoot(root: RecordedCall): number {
      const { table, indexes } = sideOf(root);
      const name = table.reserve(root.method.name);
      if (!indexes.has(name)) indexes.set(name, tallies.push(new Tally(), new Tally()) - 2);
      const cold = indexes.get(name)!;
      const index = begun.has(cold) ? cold + 1 : cold;
      begun.add(cold);
      tallies[index]!.requests++;
      return index;
    }

    readThread(recording, thread, {
      begin(call) {
        const { id, parentId, details, method } = call;
        const index = parentId === 0 ? beginRoot(call) : tallyOf.get(parentId);
        tallyOf.set(id, index);
        const tally = tallies[index]!;
        if (details?.kind === 'query') tally.queries++;
        if (details?.kind === 'http') tally.outgoing++;
        if (details) return;
        const name = tally.calls.has(method.name) || names++ < MAX_NAMES ? method.name : '';
        tally.calls.set(name, (tally.calls.get(name) ?? 0) + 1);
      },
      end(call) {
        if (call.parentId !== 0) return;
        sideOf(call).table.add(call);
        if (call.state !== 'unfinished') tallies[tallyOf.get(call.id)]!.addDuration(call.end - call.start);
      },
    });
  }

  const { table, indexes } = requests.indexes.size > 0 ? requests : roots;
  const rows = table.rows().filter(({ name, count }) => name !== OTHER_ROUTES && count > 0 && indexes.has(name));
  return new Map(
    rows.map((row) => {
      const index = indexes.get(row.name)!;
      return [row.name, { row, cold: tallies[index]!, warm: tallies[index + 1]! }];
    }),
  );
}
