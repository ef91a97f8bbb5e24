// Runs a command in a session of its own. A signal then reaches it only through this process, once, and reaches all
// that it has started, whatever shells stand in between.
import childProcess = require('node:child_process');
import { isRunning, processesInSession } from '../attach/proc.js';
import { type Ending, type Program, startProgram } from './child-process.js';

export interface ProcessGroup {
  /** Of the command itself. It rejects if that cannot be started. */
  readonly ending: Promise<Ending>;
  /** None if it cannot be started. */
  readonly pid: number | undefined;
  /** Whether the command, or a process that it has started, still runs. */
  isRunning(): boolean;
  signal(signal: NodeJS.Signals): void;
  /** For when nothing runs any more. */
  release(): void;
}

/** A shell script that ends the app if this process is killed, which it sees as an input that ends without a line. */
const GUARD = 'read line || { kill -s TERM -- "-$1" && kill -s CONT -- "-$1" && sleep 5 && kill -s KILL -- "-$1"; }';

export function startProcessGroup(program: Program): ProcessGroup {
  return process.platform === 'win32' ? startOnWindows(program) : startSession(program);
}

function startSession(program: Program): ProcessGroup {
  const { child, ending } = startProgram(program, true);
  const leader = child.pid;
  if (leader === undefined) return { ending, pid: leader, isRunning: () => false, signal() {}, release() {} };
  const guard = childProcess.spawn('/bin/sh', ['-c', GUARD, 'heddle', `${leader}`], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // A container image may have no shell, and then there is no guard.
  guard.on('error', () => {}).unref();
  guard.stdin.on('error', () => {});
  /** By its id, the group of each process. One that has left the session is known only while its parent lives. */
  const members = new Map<number, number>();

  function findMembers(): void {
    for (const pid of members.keys()) if (!isRunning(pid)) members.delete(pid);
    for (const { pid, group } of processesInSession(leader!)) members.set(pid, group);
  }

  function signal(name: NodeJS.Signals): void {
    findMembers();
    for (const group of new Set([leader!, ...members.values()])) signalGroup(group, name);
  }

  // What the terminal would have told the app itself. Outside its session, the app would ignore SIGTSTP.
  const listeners: Partial<Record<NodeJS.Signals, () => void>> = {
    SIGTSTP() {
      signal('SIGSTOP');
      process.kill(process.pid, 'SIGSTOP');
    },
    SIGCONT: () => signal('SIGCONT'),
    SIGWINCH: () => signalGroup(leader, 'SIGWINCH'),
    SIGUSR1: () => child.kill('SIGUSR1'),
    SIGUSR2: () => child.kill('SIGUSR2'),
  };
  for (const [name, listener] of Object.entries(listeners)) process.on(name, listener);

  return {
    ending,
    pid: leader,
    signal,
    isRunning() {
      // A zombie still takes signals, and in a container nothing may reap it.
      if (process.platform !== 'linux') return signalGroup(leader, 0);
      findMembers();
      return members.size > 0;
    },
    release() {
      for (const [name, listener] of Object.entries(listeners)) process.off(name, listener);
      guard.stdin.end('\n');
    },
  };
}

function signalGroup(group: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(-group, signal);
  } catch {
    return false;
  }
}

/** There the console tells all its processes of Ctrl-C, and any other end is by force. */
function startOnWindows(program: Program): ProcessGroup {
  const { child, ending } = startProgram(program, false);
  return {
    ending,
    pid: child.pid,
    isRunning: () => child.exitCode === null && child.signalCode === null,
    signal(name) {
      if (name === 'SIGTERM' || name === 'SIGKILL')
        childProcess.spawnSync('taskkill', ['/pid', `${child.pid}`, '/t', '/f']);
    },
    release() {},
  };
}
