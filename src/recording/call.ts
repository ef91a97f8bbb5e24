import type { LaterKind } from '../advice/later-results.js';
import type { Coverage } from './coverage.js';
import type { Details } from './details.js';

/** One object for each method of a thread, whose place may be filled in after its first calls. A node has its own. */
export interface RecordedMethod {
  readonly name: string;
  file: string;
  line: number;
}

/** Times are milliseconds on the thread's steady clock. Values are JSON, which `call-values.ts` reads. */
export interface RecordedCall extends Coverage {
  /** Counts up within its thread. */
  readonly id: number;
  /** 0 for a root, and for a call whose parent is in a file that is gone. */
  readonly parentId: number;
  /** The parent, if it was running when this call began. Dropped after this call's end. */
  parent: RecordedCall | undefined;
  method: RecordedMethod;
  /** None for a function's call. When a node begins, only its kind and name are final. */
  details: Details | undefined;
  /** Add it to a time for epoch milliseconds. */
  readonly origin: number;
  readonly start: number;
  /** Later than `start` where the call began in a file that is gone. */
  readonly seenFrom: number;
  readonly args: string | undefined;
  /** For a call that never finished, the end of its thread's recording. */
  end: number;
  self: number;
  /** How long its own body was on the thread, or NaN if that was not measured. */
  running: number;
  state: 'running' | 'returned' | 'failed' | 'unfinished';
  /** Set if its work goes on after its end, in a result or until a callback. */
  later: LaterKind | undefined;
  /** The result, or the error. */
  outcome: string | undefined;
}
