// What `heddle diagnose PID` says on stderr while it records. It speaks once for all processes.
import type { Woven } from '../attach/protocol.js';
import { describeLeft, type Reporter } from '../attach/reporter.js';
import { say } from '../system/messages.js';
import { listOf } from '../system/name-list.js';
import { writeStderr } from '../system/stderr.js';
import { counted } from '../system/units.js';
import { invitationOf, type Run } from './diagnose-run.js';
import { canShowProgress, clearProgress, showProgress } from './progress.js';

/** Messages on functions that cannot be patched are left out: queries and samples still name those functions. */
const OUT_OF_REACH = /^heddle: (cannot (weave|advise)|--dependency)/;
const STAND_BY = 'to see every call, start the app with the agent and { "use": "diagnose", "enabled": false }';

export function sayOverProgress(headline: string, ...details: string[]): void {
  clearProgress();
  say(headline, ...details);
}

interface JointReporter {
  of(pid: number): Reporter;
  /** A process will say no more. */
  drop(pid: number): void;
  /** Whether any has recorded. */
  hasBegun(): boolean;
}

export function createJointReporter(pids: readonly number[], run: Run): JointReporter {
  const { duration } = run;
  const awaited = new Set(pids);
  const woven = new Map<number, Woven>();
  const requests = new Map<number, number>();
  const said = new Set<string>();
  let startedAt: number | undefined;

  /** Announces the recording once every process has been woven or has dropped out. */
  function settle(pid: number): void {
    if (!awaited.delete(pid) || awaited.size > 0 || woven.size === 0) return;
    startedAt = performance.now();
    const who = `${woven.size === 1 ? 'process' : 'processes'} ${listOf([...woven.keys()].sort((a, b) => a - b))}`;
    const patched = [...woven.values()].find(({ hasProbes }) => !hasProbes);
    const exported = patched?.methods ? `, and ${counted(patched.methods, 'exported method')}` : '';
    const reach = patched
      ? [`it sees requests, queries and samples of the stack${exported}`, STAND_BY]
      : ['its agent stands by, so every function is seen'];
    sayOverProgress(`attached to ${who} and recording; ${invitationOf(run)}`, ...reach);
  }

  function showCount(pid: number, own: number): void {
    requests.set(pid, own);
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
        if (OUT_OF_REACH.test(text) || said.has(text)) return;
        said.add(text);
        clearProgress();
        writeStderr(text);
      },
      woven(message) {
        woven.set(pid, message);
        settle(pid);
      },
      requests: canShowProgress() ? (count) => showCount(pid, count) : undefined,
      ended({ hasExited, left }) {
        if (hasExited) sayOverProgress(`process ${pid} has ended`);
        if (left.length > 0) sayOverProgress(describeLeft(left));
      },
    }),
  };
}
