// `heddle diagnose PID`: attaches to each process that serves, and has them all record into one folder.
import type { Socket } from 'node:net';
import { runSession, watchInterruption } from '../attach/attachment.js';
import { enter } from '../attach/injection.js';
import { lockProcess } from '../attach/lock.js';
import type { AttachRequest } from '../attach/plan.js';
import { isRunning } from '../attach/proc.js';
import { checkProcess } from '../attach/process-checks.js';
import { servingProcesses } from '../attach/serving-processes.js';
import { BUILT_IN_OPTIONS } from '../config/description.js';
import { noteSilences } from '../recording/silence.js';
import { Failure } from '../system/failure.js';
import { say } from '../system/messages.js';
import { createJointReporter, sayOverProgress } from './diagnose-reporter.js';
import type { Run } from './diagnose-run.js';
import { clearProgress } from './progress.js';

const DEFAULT_BUDGET = BUILT_IN_OPTIONS.diagnose.keys.budget.default as number;

const RESTART = 'an app that you can start again needs no attach: heddle diagnose -- node app.js';

/** Throws unless one of them can be attached to. */
export function findProcesses(pid: number): number[] {
  const pids = servingProcesses(pid);
  checkProcess(pids[0]!, 'diagnose');
  return pids;
}

function requestOf(pid: number, { dir, duration, budget = DEFAULT_BUDGET }: Run, waitMs: number): AttachRequest {
  return {
    pid,
    waitMs,
    entries: [
      { aspect: 'diagnose', pointcut: 'within(*)', label: 'diagnose', options: { dir, budget, requests: true } },
    ],
    root: undefined,
    dependencies: [],
    isVerbose: false,
    settings: { duration, calls: undefined, linesPerSecond: 1, isColoured: false },
  };
}

/** One after another, since they may share the port of their inspector, which each closes again. */
async function enterAll(
  pids: readonly number[],
  waitMs: number,
  interruption: AbortSignal,
): Promise<Map<number, Socket>> {
  const sockets = new Map<number, Socket>();
  for (const pid of pids) {
    if (interruption.aborted) break;
    try {
      checkProcess(pid, 'diagnose');
      await lockProcess(pid);
      sockets.set(pid, await enter(pid, waitMs));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (sockets.size === 0 && pid === pids.at(-1)) throw new Failure(error.message, ...error.details, RESTART);
      say(error.message, ...error.details, 'the other processes are recorded without it');
    }
  }
  return sockets;
}

/** A process that dies or hangs while it records leaves a recording that may well tell why, so that is no failure. */
export async function recordProcesses(pids: readonly number[], run: Run, waitMs: number): Promise<number> {
  const interruption = watchInterruption();
  const sockets = await enterAll(pids, waitMs, interruption);
  const reporter = createJointReporter([...sockets.keys()], run);
  const cutOff = new Set<number>();
  await Promise.all(
    [...sockets].map(async ([pid, socket]) => {
      try {
        await runSession(socket, requestOf(pid, run, waitMs), reporter.of(pid), interruption);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        cutOff.add(pid);
        if (!reporter.hasBegun() && cutOff.size === sockets.size) throw error;
        sayOverProgress(error.message, ...error.details);
      } finally {
        reporter.drop(pid);
      }
    }),
  ).finally(clearProgress);
  noteSilences(run.dir, (pid) => cutOff.has(pid) && isRunning(pid));
  return 0;
}
