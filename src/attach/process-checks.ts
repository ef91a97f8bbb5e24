// Makes sure, before anything is sent to it, that a process is one that can be attached to.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { Failure } from '../system/failure.js';
import { listOf } from '../system/name-list.js';
import { descendantsOf, isRunning, linkOf, readProc, statusOf } from './proc.js';

/** `node::Start`. A file's name proves nothing, and other runtimes imitate only Node's API for addons. */
const NODE_SYMBOL = '\0_ZN4node5StartEiPPc\0';
/** The table of exported symbols is near a binary's start. */
const SEARCHED_BYTES = 16 * 1024 * 1024;

function exportsNodeSymbol(file: string): boolean {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const bytes = Buffer.allocUnsafe(SEARCHED_BYTES);
    return bytes.subarray(0, readSync(descriptor, bytes)).includes(NODE_SYMBOL);
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function isNode(pid: number): boolean {
  const executable = `/proc/${pid}/exe`;
  return isSameFile(executable, process.execPath) || exportsNodeSymbol(executable);
}

function isSameFile(first: string, second: string): boolean {
  try {
    const [a, b] = [statSync(first), statSync(second)];
    return a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

/** `npm start`, `tsx`, a shell and a cluster's primary all run the app in another process. */
export function hintAtChildren(pid: number): string[] {
  const children = descendantsOf(pid).filter((child) => child !== process.pid && isNode(child));
  if (children.length === 0) return [];
  return [`the app may be in a Node process that it has started: ${listOf(children)}`];
}

/** A status lists the real, effective, saved and file system ids. */
function effectiveId(ids: string): number {
  return Number(ids.split(/\s+/)[1]);
}

/** `command` is the one to name in a hint. */
export function checkProcess(pid: number, command: 'attach' | 'diagnose' = 'attach'): void {
  if (process.platform !== 'linux') {
    throw new Failure(
      `${command === 'attach' ? command : 'diagnose PID'} works only on Linux, whose /proc tells whether a signal is safe and whose inspector a port is`,
      'start the app with the agent and "watch": true to switch advice on while it runs',
    );
  }
  if (!isRunning(pid)) throw new Failure(`there is no process ${pid}`);
  const { Name, Tgid, Uid = '', Gid = '', State = '' } = statusOf(pid);
  if (Number(Tgid) !== pid)
    throw new Failure(`${pid} is a thread of process ${Tgid}`, `try: heddle ${command} ${Tgid}`);
  const [user, group] = [effectiveId(Uid), effectiveId(Gid)];
  if (user !== process.geteuid!()) {
    throw new Failure(
      `process ${pid} belongs to another user (uid ${user})`,
      `run the command as that user: sudo -u '#${user}' heddle ${command} ${pid} …`,
    );
  }
  if (linkOf(pid, 'exe') === undefined || readProc(pid, 'net/tcp') === '') {
    throw new Failure(
      `cannot confirm that process ${pid} (${Name}) is Node: Linux does not let this user look into it`,
      group === process.getegid!()
        ? 'that is so for a process that has changed its user, or whose program has capabilities'
        : `run the command in its group too: sudo -u '#${user}' -g '#${group}' heddle ${command} ${pid} …`,
    );
  }
  if (!isNode(pid)) throw new Failure(`process ${pid} (${Name}) is not Node`, ...hintAtChildren(pid));
  if (/^[Tt]/.test(State)) throw new Failure(`process ${pid} is stopped`, `let it go on first: kill -CONT ${pid}`);
  if (linkOf(pid, 'ns/net') !== linkOf(process.pid, 'ns/net')) {
    throw new Failure(`process ${pid} has a network of its own, as in a container`, 'run the command in there');
  }
  if (!isSameFile(`/proc/${pid}/root${__filename}`, __filename)) {
    throw new Failure(
      `process ${pid} cannot see Heddle's files, since it has a file system of its own`,
      'run the command in its container, or from a folder that it can read',
    );
  }
}
