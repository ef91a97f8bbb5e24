import workerThreads = require('node:worker_threads');
import type { Signature } from '../../advice/aspect.js';
import type { Execution, Observing } from '../../advice/observer.js';
import { MethodTimes, bySelfTime } from '../../analysis/method-times.js';
import type { MethodRow } from '../../analysis/method-times.js';
import { RUN_FOLDER_VARIABLE } from '../../config/run-flags.js';
import { cover, selfTime, uncover } from '../../recording/coverage.js';
import type { Coverage } from '../../recording/coverage.js';
import { now, MAX_TIMER_MS } from '../../system/clock.js';
import { clearInterval, setInterval } from '../../system/intrinsics.js';
import { memoize } from '../../system/memo.js';
import { writeStderr } from '../../system/stderr.js';
import type * as Budgets from '../budget.js';
import { RUNNING, createCallContext } from '../call-context.js';
import type { NestedCall } from '../call-context.js';
import type * as JournalModule from './journal.js';
import type * as SignalWarning from './signal-warning.js';
import { type Owner, createStatsFile } from './stats-file.js';
import { formatStats } from './stats-table.js';

export interface StatsOptions {
  /** An absolute path. Without one, a table goes to stderr. */
  file?: string;
  /** Milliseconds between two tables, or two versions of the file. */
  every?: number;
  /** How many methods to show, by self time. */
  top?: number;
  /** The share of the app's time that timing may take. */
  budget?: number;
}

const FILE_EVERY_MS = 500;

const OWNER: Owner = { pid: process.pid, threadId: workerThreads.threadId, startedAt: performance.timeOrigin };

interface TimedMethod {
  readonly times: MethodTimes;
  readonly record: JournalModule.Recorder | undefined;
}

interface TimedCall extends NestedCall, Coverage {
  readonly method: TimedMethod;
  readonly signature: Signature;
  readonly start: number;
  parent: TimedCall | undefined;
  end: number;
}

/** The `stats` aspect. Its figures outlive a signal under `heddle run`, and elsewhere it warns that they will not. */
export function createStats(options: StatsOptions): Observing {
  const { file, top, every } = options;
  const folder = process.env[RUN_FOLDER_VARIABLE];
  if (folder) {
    const { openJournal } = require('./journal.js') as typeof JournalModule;
    return createTimings(options, openJournal(folder, { owner: OWNER, file, top }));
  }
  const timings = createTimings(options);
  if (file !== undefined || every !== undefined || !workerThreads.isMainThread) return timings;
  const { warnOfSignals } = require('./signal-warning.js') as typeof SignalWarning;
  let cancelWarning: (() => void) | undefined;
  return {
    ...timings,
    start() {
      cancelWarning = warnOfSignals();
      return timings.start!();
    },
    stop() {
      cancelWarning?.();
      return timings.stop!();
    },
  };
}

/** Counts and timings for each method, since the start. */
export function createTimings(
  { file, top, every = file === undefined ? Infinity : FILE_EVERY_MS, budget: share }: StatsOptions,
  journal?: JournalModule.Journal,
): Observing {
  const saveFile = file === undefined ? undefined : createStatsFile(file, OWNER);
  const methods: TimedMethod[] = [];
  const byId: (TimedMethod | undefined)[] = [];
  // Two copies of one dependency have the same names, and are one method to a reader.
  const byName = memoize(
    (name: string) => methods[methods.push({ times: new MethodTimes(name), record: journal?.recorderOf(name) }) - 1]!,
  );
  const budget =
    share === undefined
      ? undefined
      : (require('../budget.js') as typeof Budgets).createBudget(share, ({ fullName }) => journal?.noteMuted(fullName));
  let timer: NodeJS.Timeout | undefined;
  let dueAt = now() + every;
  let running = 0;
  let lastRows = new Set<MethodRow>();
  let hasNews = false;
  let isStopped = false;

  function publish(): void {
    hasNews = false;
    const rows = methods.map(({ times }) => times.row()).filter(({ calls }) => calls > 0);
    rows.sort(bySelfTime);
    const muted = budget?.mutedNames() ?? [];
    if (saveFile) hasNews = !saveFile(rows.slice(0, top), muted);
    else if (rows.length > 0)
      writeStderr(formatStats(isStopped ? rows.filter((row) => !lastRows.has(row)) : rows, muted, OWNER, top));
    journal?.noteShown();
    lastRows = new Set(rows);
    dueAt = now() + every;
  }

  function methodOf({ id, fullName }: Signature): TimedMethod {
    while (byId.length < id) byId.push(undefined);
    return (byId[id] = byName(fullName));
  }

  function begin({ signature, isFollowedWhole }: Execution, parent: TimedCall | undefined): TimedCall | undefined {
    if (budget?.hasMuted(signature)) return undefined;
    const method = byId[signature.id] ?? methodOf(signature);
    const start = now();
    running++;
    if (parent !== undefined) cover(parent, start);
    return {
      method,
      signature,
      start,
      parent,
      end: RUNNING,
      isHost: false,
      running: isFollowedWhole ? 0 : NaN,
      runs: 0,
      beneath: undefined,
      open: 0,
      since: 0,
      covered: 0,
    };
  }

  function finish(call: TimedCall, _: unknown, hasFailed: boolean, time: number | undefined): void {
    if (call.end !== RUNNING) return;
    const end = time ?? now();
    const { method, parent, start } = call;
    const self = selfTime(call, start, end);
    method.times.add(end - start, self, hasFailed, call.running);
    budget?.count(call.signature, start, end, call.runs);
    call.end = end;
    running--;
    hasNews = true;
    if (parent !== undefined) uncover(parent, end);
    call.parent = undefined;
    const hasWritten = method.record?.(end - start, self, hasFailed, end, call.running);
    if (hasWritten && parent !== undefined) {
      // The write is no part of the parent's self time.
      cover(parent, end);
      uncover(parent, now());
    }
    // The clock is read as well, since a busy app gives the timer no turn.
    if (end >= dueAt) publish();
  }

  function publishNews(): void {
    if (hasNews) publish();
  }

  const context = createCallContext<TimedCall>({
    begin,
    end: finish,
    hasMuted: budget?.hasMuted,
    // Late calls go into the file at once. A table waits for the last of them, and shows what they changed.
    idle() {
      if (isStopped && (saveFile || running === 0)) publishNews();
    },
  });

  return {
    start() {
      context.start();
      if (every <= MAX_TIMER_MS) timer = setInterval(publishNews, every).unref();
    },
    observer: context.observer,
    stop() {
      clearInterval(timer);
      context.stop();
      // Even if no call has finished, an earlier run's file must not stay.
      if (hasNews || lastRows.size === 0) publish();
      journal?.close();
      isStopped = true;
    },
  };
}
