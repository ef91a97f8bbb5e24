import workerThreads = require('node:worker_threads');
import type { Advice, JoinPoint, Signature } from '../../advice/aspect.js';
import { cover, selfTime, uncover } from '../../recording/coverage.js';
import type { Coverage } from '../../recording/coverage.js';
import { formatMethodTable, sumSelf } from '../../report/method-table.js';
import { MethodTimes, bySelfTime } from '../../report/method-times.js';
import type { MethodRow } from '../../report/method-times.js';
import { createPalette } from '../../report/palette.js';
import { counted, describeThread } from '../../report/units.js';
import { isColoured } from '../../system/colour.js';
import { clearInterval, setInterval } from '../../system/intrinsics.js';
import { memoize } from '../../system/memo.js';
import { formatMessage } from '../../system/messages.js';
import { writeStderr } from '../../system/stderr.js';
import { RUNNING, createCallContext } from '../call-context.js';
import type { NestedCall } from '../call-context.js';
import { now } from '../clock.js';
import { createStatsFile } from './stats-file.js';

export interface StatsOptions {
  /** An absolute path. Without one, a table goes to stderr. */
  file?: string;
  /** Milliseconds between two tables, or two versions of the file. */
  every?: number;
  /** How many methods to show, by self time. */
  top?: number;
}

const TABLE_ROWS = 20;
const FILE_EVERY_MS = 500;
const MAX_TIMER_MS = 2 ** 31 - 1;

interface TimedCall extends NestedCall, Coverage {
  readonly times: MethodTimes;
  readonly start: number;
  parent: TimedCall | undefined;
  end: number;
}

function printTable(rows: readonly MethodRow[], limit: number): void {
  if (rows.length === 0) return;
  const calls = rows.reduce((sum, row) => sum + row.calls, 0);
  const thread = describeThread(process.pid, workerThreads.threadId);
  const table = formatMethodTable(rows, {
    limit,
    allSelf: sumSelf(rows),
    palette: createPalette(isColoured('stderr')),
  });
  writeStderr(
    formatMessage(`stats of ${thread}: ${counted(calls, 'call')} of ${counted(rows.length, 'method')}`) + table,
  );
}

/** The `stats` aspect: counts and timings for each method, since the start. */
export function createStats({
  file,
  top,
  every = file === undefined ? Infinity : FILE_EVERY_MS,
}: StatsOptions): Advice {
  const saveFile = file === undefined ? undefined : createStatsFile(file);
  const methods: MethodTimes[] = [];
  const byId: (MethodTimes | undefined)[] = [];
  // Two copies of one dependency have the same names, and are one method to a reader.
  const byName = memoize((name: string) => methods[methods.push(new MethodTimes(name)) - 1]!);
  let timer: NodeJS.Timeout | undefined;
  let dueAt = now() + every;
  let running = 0;
  let lastRows = new Set<MethodRow>();
  let hasNews = false;
  let isStopped = false;

  function publish(): void {
    hasNews = false;
    const rows = methods.map((times) => times.row()).filter(({ calls }) => calls > 0);
    rows.sort(bySelfTime);
    if (saveFile) saveFile(rows.slice(0, top));
    else printTable(isStopped ? rows.filter((row) => !lastRows.has(row)) : rows, top ?? TABLE_ROWS);
    lastRows = new Set(rows);
    dueAt = now() + every;
  }

  function timesOf({ id, fullName }: Signature): MethodTimes {
    while (byId.length < id) byId.push(undefined);
    return (byId[id] = byName(fullName));
  }

  function begin({ signature }: JoinPoint, parent: TimedCall | undefined): TimedCall {
    const times = byId[signature.id] ?? timesOf(signature);
    const start = now();
    running++;
    if (parent !== undefined) cover(parent, start);
    return { times, start, parent, end: RUNNING, isHost: false, running: 0, since: 0, covered: 0 };
  }

  function finish(call: TimedCall, hasFailed: boolean): void {
    if (call.end !== RUNNING) return;
    const end = now();
    call.times.add(end - call.start, selfTime(call, call.start, end), hasFailed);
    call.end = end;
    running--;
    hasNews = true;
    if (call.parent !== undefined) uncover(call.parent, end);
    call.parent = undefined;
    // The clock is read as well, since a busy app gives the timer no turn.
    if (end >= dueAt) publish();
  }

  function publishNews(): void {
    if (hasNews) publish();
  }

  const context = createCallContext<TimedCall>({
    begin,
    returned: (call) => finish(call, false),
    threw: (call) => finish(call, true),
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
    around: context.around,
    stop() {
      clearInterval(timer);
      context.stop();
      // Even if no call has finished, an earlier run's file must not stay.
      if (hasNews || lastRows.size === 0) publish();
      isStopped = true;
    },
  };
}
