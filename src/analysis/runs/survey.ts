// The first pass over a thread: what must be known of all of it before one request can be judged.
import { CallRoots, CallSet, CallTable } from '../../recording/call-table.js';
import type { RecordedCall, RecordedMethod } from '../../recording/call.js';
import { readThread } from '../../recording/reader.js';
import type { Recording, Thread } from '../../recording/recording.js';
import type { Frame, Sample } from '../../recording/sample.js';
import { Periods } from './periods.js';
import { SelfCalls } from './self-calls.js';
import { isApp } from './work.js';

/** Work of this length for one request holds up all the others. */
const MIN_STALL_MS = 10;
/** Samples that are further apart belong to two pieces of work. */
const MAX_SAMPLE_GAP_MS = 5;
const MAX_PLACES = 100_000;
const MAX_SAMPLED_FUNCTIONS = 500;
const MOMENT_MS = 0.1;
const MIN_WORK_MS = 1;
const MIN_QUEUE_MS = 10;
/** A program that does nothing for this long has started. */
const QUIET_MS = 500;

export interface Survey {
  readonly roots: CallRoots;
  /** For each root, the number of its calls and samples, without the calls that an answered request leaves open. */
  readonly sizes: CallTable;
  /** When the thread was at work. */
  readonly busy: Periods;
  /** When it was at one long piece of work. */
  readonly stalls: Periods;
  /** When a query waited for a connection. */
  readonly queues: Periods;
  /** The moments at which such a wait ended. */
  readonly grants: Periods;
  /** The requests that the process has sent to itself. */
  readonly nested: Pick<CallSet, 'has'>;
  /** The app's functions that the samples show. Without the agent, most of them have no recorded calls. */
  readonly sampledFunctions: readonly Frame[];
  /** By name, the functions whose places were recorded only after their first calls. */
  readonly placedLater: ReadonlyMap<string, RecordedMethod>;
  readonly hasSamples: boolean;
  readonly hasRequests: boolean;
  /** Whether it has requests, or has listened for them. */
  readonly isServer: boolean;
  /** What began earlier is start-up. */
  readonly readyAt: number;
}

/** SQLite works on the app's thread, so nothing else can delay it. */
export function isSynchronous({ details }: RecordedCall): boolean {
  return details?.system === 'sqlite';
}

/** Whether a sample goes on with the piece of work that had its last sample until `end`. */
export function continues(work: { readonly rootId: number; readonly end: number }, sample: Sample): boolean {
  return work.rootId === sample.rootId && sample.start - work.end < MAX_SAMPLE_GAP_MS;
}

export function surveyThread(recording: Recording, thread: Thread): Survey {
  const [roots, sizes] = [new CallRoots(), new CallTable()];
  const sampled = { busy: new Periods(), stalls: new Periods() };
  const measured = { busy: new Periods(), stalls: new Periods() };
  const answered = new CallSet();
  const [queues, grants] = [new Periods(), new Periods()];
  const selfCalls = new SelfCalls();
  const sampledFunctions = new Map<string, Frame>();
  const placedLater = new Map<string, RecordedMethod>();
  let work = { rootId: -1, start: 0, end: 0 };
  let [open, latest] = [0, Infinity];
  let firstRequest: number | undefined;
  let listened: number | undefined;
  let quiet: number | undefined;

  function noteWork({ busy, stalls }: typeof sampled, start: number, end: number): void {
    busy.add(start, end);
    if (end - start >= MIN_STALL_MS) stalls.add(start, end);
  }

  function noteQuiet(time: number): void {
    if (open === 0 && time - latest >= QUIET_MS) quiet ??= latest;
  }

  readThread(recording, thread, {
    begin(call) {
      const root = roots.add(call);
      sizes.set(root, sizes.get(root) + 1);
      if (call.details?.kind === 'request') firstRequest ??= call.start;
      if (!call.details && call.method.file === '' && placedLater.size < MAX_PLACES)
        placedLater.set(call.method.name, call.method);
      selfCalls.begin(call);
      noteQuiet(call.start);
      open++;
    },
    end(call) {
      const { start, end, running, details } = call;
      const root = roots.of(call.id);
      if (call.state === 'unfinished' && answered.has(root)) sizes.set(root, sizes.get(root) - 1);
      else if (call.state !== 'unfinished' && root === call.id && details?.status !== undefined) answered.add(root);
      selfCalls.end(call);
      open--;
      latest = end;
      if (firstRequest === undefined && call.method.name.endsWith('$listen')) listened ??= end;
      if (running >= MIN_WORK_MS) noteWork(measured, end - running, end);
      // Samples may be missing, but a call that never left the thread has kept it busy.
      const isOnThread = isSynchronous(call) || running >= 0.99 * (end - start);
      if (isOnThread && end - start >= MIN_WORK_MS) noteWork(sampled, start, end);
      const queued = details?.queued ?? 0;
      if (queued < MIN_QUEUE_MS) return;
      const granted = queued > end - start ? start : start + queued;
      queues.add(granted - queued, granted);
      grants.add(granted, granted + MOMENT_MS);
      // The wait may as well have come before the query, as it does under an ORM.
      grants.add(start, start + MOMENT_MS);
    },
    sample(sample) {
      const { rootId, start, duration } = sample;
      if (rootId !== 0) sizes.set(rootId, sizes.get(rootId) + 1);
      for (const frame of sample.frames)
        if (isApp(frame) && sampledFunctions.size < MAX_SAMPLED_FUNCTIONS) sampledFunctions.set(frame.name, frame);
      if (!continues(work, sample)) work = { rootId, start, end: start };
      work.end = start + duration;
      sampled.busy.add(start, work.end);
      if (work.end - work.start >= MIN_STALL_MS) sampled.stalls.add(work.start, work.end);
    },
    close(time) {
      // A script may end with code that only the samples show.
      latest = Math.max(latest, work.end);
      noteQuiet(time);
    },
  });

  const hasSamples = work.rootId >= 0;
  return {
    roots,
    sizes,
    ...(hasSamples ? sampled : measured),
    queues,
    grants,
    nested: selfCalls.requests,
    sampledFunctions: [...sampledFunctions.values()],
    placedLater,
    hasSamples,
    hasRequests: firstRequest !== undefined,
    isServer: (firstRequest ?? listened) !== undefined,
    readyAt: firstRequest ?? listened ?? quiet ?? -Infinity,
  };
}
