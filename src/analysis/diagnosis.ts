import { readThread } from '../recording/reader.js';
import type { Recording } from '../recording/recording.js';
import type { Diagnosis, Route } from './finding.js';
import { RouteTable } from './routes.js';

export type { Diagnosis, Example, Finding, FindingKind, Route, SourceLine } from './finding.js';

/** How many times `diagnose` reads a recording, for a display of progress. */
export const DIAGNOSIS_PASSES = 1;

export function diagnose(recording: Recording): Diagnosis {
  const [requests, roots] = [new RouteTable(), new RouteTable()];
  for (const thread of recording.threads) {
    readThread(recording, thread, {
      end(call) {
        if (call.parentId === 0) (call.details?.kind === 'request' ? requests : roots).add(call);
      },
    });
  }
  const rowsOf = (table: RouteTable): Route[] => table.rows().map((row) => ({ ...row, queries: 0, waitsIn: null }));
  const routes = rowsOf(requests);
  return { requests: routes, roots: routes.length > 0 ? [] : rowsOf(roots), findings: [], muted: [...recording.muted] };
}
