// `heddle diagnose PID`: attaches to each process that serves, and has them all record into one folder.
import type { Socket } from 'node:net';
import { converse, watchInterruption } from '../attach/attachment.js';
import { type Commentary, describeLeft } from '../attach/commentary.js';
import { enter } from '../attach/injection.js';
import { lockProcess } from '../attach/lock.js';
import type { Request } from '../attach/plan.js';
import { isRunning } from '../attach/proc.js';
import { checkProcess } from '../attach/process-checks.js';
import type { Woven } from '../attach/protocol.js';
import { servingProcesses } from '../attach/serving-processes.js';
import { BUILT_IN_OPTIONS } from '../config/description.js';
import { noteSilences } from '../recording/silence.js';
import { Failure } from '../system/failure.js';
import { say } from '../system/messages.js';
import { listOf } from '../system/name-list.js';
import { writeStderr } from '../system/stderr.js';
import { counted, formatDuration } from '../system/units.js';
import type { Run } from './diagnose-command.js';
import { canShowProgress, clearProgress, showProgress } from './progress.js';

const DEFAULT_BUDGET = BUILT_IN_OPTIONS.diagnose.keys.budget.default as number;

/** Most functions are out of a patch's reach. Their queries and samples still name them, so that is said only once. */
const OUT_OF_REACH = /^heddle: (cannot (weave|advise)|--dependency)/;
const RESTART = 'an app that you can start again needs no attach: heddle diagnose -- node app.js';
const STAND_BY = 'to see every call, start the app with the agent and { "use": "diagnose", "enabled": false }';

/** Throws unless one of them can be attached to. */
export function findProcesses(pid: number): number[] {
  const pids = servingProcesses(pid);
  checkProcess(pids[0]!, 'diagnose');
  return pids;
}

function requestOf(pid: number, { dir, duration, budget = DEFAULT_BUDGET }: Run, waitMs: number): Request {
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

function tell(headline: string, ...details: string[]): void {
  clearProgress();
  say(headline, ...details);
}

/** What is said once for all processes. */
interface JointCommentary {
  of(pid: number): Commentary;
  /** A process will say no more. */
  drop(pid: number): void;
  /** Whether any has recorded. */
  hasBegun(): boolean;
}

function createJointCommentary(pids: readonly number[], { duration }: Run): JointCommentary {
  const awaited = new Set(pids);
  const woven = new Map<number, Woven>();
  const requests = new Map<number, number>();
  const said = new Set<string>();
  let startedAt: number | undefined;

  function settle(pid: number): void {
    if (!awaited.delete(pid) || awaited.size > 0 || woven.size === 0) return;
    startedAt = performance.now();
    const who = `${woven.size === 1 ? 'process' : 'processes'} ${listOf([...woven.keys()].sort((a, b) => a - b))}`;
    const until = duration === undefined ? ', then press Ctrl-C' : ` for ${formatDuration(duration)}`;
    const patched = [...woven.values()].find(({ hasProbes }) => !hasProbes);
    const exported = patched?.methods ? `, and ${counted(patched.methods, 'exported method')}` : '';
    const reach = patched
      ? [`it sees requests, queries and samples of the stack${exported}`, STAND_BY]
      : ['its agent stands by, so every function is seen'];
    tell(`attached to ${who} and recording; use the app${until}`, ...reach);
  }

  function showCount(): void {
    if (startedAt === undefined) return;
    const passed = performance.now() - startedAt;
    const seconds = Math.max(0, Math.round((duration === undefined ? passed : duration - passed) / 1000));
    const count = [...requests.values()].reduce((sum, one) => sum + one, 0);
    showProgress(
      `${count === 0 ? 'no request yet' : counted(count, 'request')}, ${seconds} s ${duration === undefined ? 'so far' : 'left'}`,
    );
  }

  return {
    drop: settle,
    hasBegun: () => woven.size > 0,
    of: (pid) => ({
      message(text) {
        if (OUT_OF_REACH.test(text) || said.size === said.add(text).size) return;
        clearProgress();
        writeStderr(text);
      },
      woven(message) {
        woven.set(pid, message);
        settle(pid);
      },
      requests: canShowProgress() ? (count) => (requests.set(pid, count), showCount()) : undefined,
      ended({ hasExited, left }) {
        if (hasExited) tell(`process ${pid} has ended`);
        if (left.length > 0) tell(describeLeft(left));
      },
    }),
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
  const commentary = createJointCommentary([...sockets.keys()], run);
  const cutOff = new Set<number>();
  await Promise.all(
    [...sockets].map(async ([pid, socket]) => {
      try {
        await converse(socket, requestOf(pid, run, waitMs), commentary.of(pid), interruption);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        cutOff.add(pid);
        if (!commentary.hasBegun() && cutOff.size === sockets.size) throw error;
        tell(error.message, ...error.details);
      } finally {
        commentary.drop(pid);
      }
    }),
  ).finally(clearProgress);
  noteSilences(run.dir, (pid) => cutOff.has(pid) && isRunning(pid));
  return 0;
}
