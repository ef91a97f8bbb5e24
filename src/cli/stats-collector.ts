// Gives the last stats of each thread that ended without giving them itself, as it does when a signal ends its process.
import fs = require('node:fs');
import os = require('node:os');
import path = require('node:path');
import { setTimeout as sleep } from 'node:timers/promises';
import { bySelfTime } from '../analysis/method-times.js';
import { type FoundJournal, journalsIn } from '../aspects/stats/journal-reader.js';
import { createStatsFile } from '../aspects/stats/stats-file.js';
import { formatStats } from '../aspects/stats/stats-table.js';
import { isRunning } from '../attach/proc.js';
import { formatMessage } from '../system/messages.js';
import { listOf } from '../system/name-list.js';
import { DESCRIPTORS } from '../system/output/app-streams.js';
import { writeAll } from '../system/output/write-all.js';

/** A cluster's worker, or an app under nodemon, may end long before the command does. */
const WATCH_MS = 500;
/** The command may end before the app that it started: npm and a cluster's primary do. */
const BRIEF_WAIT_MS = 1000;
/** Well within the ten seconds that Docker leaves before it kills. */
const SHUTDOWN_WAIT_MS = 4000;
const POLL_MS = 20;
const READER_PATIENCE_MS = 2000;

export interface StatsCollector {
  /** Where the agents keep their journals. */
  readonly folder: string;
  /** For when the command has ended. `signals` counts those that have ended it or were meant to. */
  finish(signals: () => number): Promise<void>;
}

/** Nothing where there is no temporary folder. The agents then warn as they do without `heddle run`. */
export function startStatsCollector(): StatsCollector | undefined {
  let folder: string;
  try {
    folder = fs.mkdtempSync(path.resolve(os.tmpdir(), 'heddle-run-'));
  } catch {
    return undefined;
  }
  const timer = setInterval(collectEnded, WATCH_MS).unref();

  /** Gives the journals of the processes that still run. */
  function collectEnded(): FoundJournal[] {
    const running: FoundJournal[] = [];
    for (const journal of journalsIn(folder)) {
      if (isRunning(journal.pid)) running.push(journal);
      else collect(journal);
    }
    return running;
  }

  async function awaitEnd(patienceMs: number, isCutShort: () => boolean): Promise<FoundJournal[]> {
    for (const start = performance.now(); ; await sleep(POLL_MS)) {
      const running = collectEnded().filter((journal) => journal.read()?.rows.length);
      if (running.length === 0 || performance.now() - start > patienceMs || isCutShort()) return running;
    }
  }

  async function finish(signals: () => number): Promise<void> {
    clearInterval(timer);
    const slow = await awaitEnd(BRIEF_WAIT_MS, () => false);
    // Without a signal, what still runs is meant to, and gives its own stats when it exits.
    if (slow.length > 0 && signals() > 0) {
      const before = signals();
      tell(`waiting a few seconds for process ${pidsOf(slow)} to end; Ctrl-C gives the stats so far`);
      const left = await awaitEnd(SHUTDOWN_WAIT_MS, () => signals() > before);
      if (left.length > 0)
        tell(
          `process ${pidsOf(left)} has not ended, so these are the stats so far`,
          'a shell, such as that of "npm start", may not have passed the signal on',
        );
      left.forEach(collect);
    }
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }

  return { folder, finish };
}

function collect(journal: FoundJournal): void {
  const stats = journal.read();
  journal.remove();
  if (!stats) return;
  const { owner, file, top, muted } = stats;
  const rows = stats.rows.sort(bySelfTime);
  if (file === undefined) print(formatStats(rows, muted, owner, top));
  else createStatsFile(file, owner)(rows.slice(0, top), muted);
}

/** Writes before it returns, since the command may be about to end by a signal. */
function print(text: string): void {
  try {
    writeAll(DESCRIPTORS.stderr, text, READER_PATIENCE_MS);
  } catch {
    // Ctrl-C ends the other commands of a pipeline too.
  }
}

function tell(headline: string, ...details: string[]): void {
  print(formatMessage(headline, details));
}

function pidsOf(journals: readonly FoundJournal[]): string {
  return listOf([...new Set(journals.map(({ pid }) => pid))]);
}
