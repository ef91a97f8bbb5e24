import type { Signature } from '../../advice/aspect.js';
import type { LaterKind } from '../../advice/later-results.js';
import type { Details } from '../../recording/details.js';
import type { WrittenCall } from '../../recording/writer.js';
import type { CallArguments } from '../../values/snapshot.js';
import type { NestedCall } from '../call-context.js';

/** What the calls under one root share. */
export interface Trace {
  fate: 'kept' | 'dropped' | 'undecided';
  /** Whether it was dropped before its root began. */
  readonly isSampledOut: boolean;
  hasRootEnded: boolean;
  /** The root's id in the recording, or 0 until it is written. */
  rootId: number;
  /** The name with which the root began, if that is a request. */
  request: string | undefined;
}

/** The app's timers and promises keep a call alive, so once it has ended it holds neither values nor its parent. */
export interface TracedCall extends WrittenCall, NestedCall {
  readonly signature: Signature | undefined;
  details: Details | undefined;
  readonly trace: Trace;
  parent: TracedCall | undefined;
  readonly isRoot: boolean;
  /** Under sampling: its own function, and those that it has led to since it ended. */
  lateCallees: Set<Signature | undefined> | undefined;
  start: number;
  end: number;
  running: number;
  args: string | undefined;
  outcome: string | undefined;
  hasFailed: boolean;
  later: LaterKind | undefined;
  /** By this the snapshots find the call's secret arguments, to mask them in its outcome. */
  snapshotKey: CallArguments | undefined;
  /** For the printer: the call's place in its tree. */
  printed: unknown;
}

/** Takes the calls of the trees that are kept, each tree in the order of its events. */
export interface Sink {
  begin(call: TracedCall): void;
  end(call: TracedCall): void;
}
