import { CallTable } from '../../recording/call-table.js';
import { readThread } from '../../recording/reader.js';
import type { Recording, Thread } from '../../recording/recording.js';
import { readOverview } from './overview.js';
import type { Overview } from './overview.js';
import type { PickedRequest } from './picks.js';
import { RequestCalls } from './request-calls.js';

/** All that is read from a recording, from which reports of any size can be made. */
export interface Digest {
  readonly recording: Recording;
  readonly overview: Overview;
  readonly picked: readonly RequestCalls[];
}

function readPicked(recording: Recording, thread: Thread, picks: Map<number, PickedRequest>): RequestCalls[] {
  const picked: RequestCalls[] = [];
  /** For each call, its place in `picked`, counted from 1. */
  const owners = new CallTable();
  readThread(recording, thread, {
    begin(call) {
      const pick = call.parentId === 0 ? picks.get(call.id) : undefined;
      const owner = pick ? picked.push(new RequestCalls(pick)) : call.parentId && owners.get(call.parentId);
      if (owner === 0) return;
      owners.set(call.id, owner);
      picked[owner - 1]!.begin(call);
    },
    end(call) {
      const owner = owners.get(call.id);
      if (owner !== 0) picked[owner - 1]!.end(call);
    },
  });
  return picked;
}

/** Reads a recording twice: once for its totals, and once for the requests that these single out. */
export function readDigest(recording: Recording): Digest {
  const overview = readOverview(recording);
  const picked = [...overview.picks.choose()].flatMap(([thread, picks]) => readPicked(recording, thread, picks));
  return { recording, overview, picked };
}
