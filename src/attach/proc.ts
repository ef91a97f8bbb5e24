// What Linux tells of a process under /proc. A process may end at any moment, so what is missing counts as empty.
import { readdirSync, readlinkSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { readText } from '../system/intrinsics.js';

export type Status = Readonly<Record<string, string | undefined>>;

export function readProc(pid: number, name: string): string {
  return readText(`/proc/${pid}/${name}`) ?? '';
}

export function linkOf(pid: number, name: string): string | undefined {
  try {
    return readlinkSync(`/proc/${pid}/${name}`);
  } catch {
    return undefined;
  }
}

/** The threads (`task`) or descriptors (`fd`), in ascending order. */
export function numbersIn(pid: number, folder: 'task' | 'fd'): number[] {
  return numbersAt(`/proc/${pid}/${folder}`);
}

function numbersAt(folder: string): number[] {
  try {
    return readdirSync(folder)
      .map(Number)
      .filter(Number.isInteger)
      .sort((a, b) => a - b);
  } catch {
    return [];
  }
}

export function statusOf(pid: number, thread?: number): Status {
  const text = readProc(pid, thread === undefined ? 'status' : `task/${thread}/status`);
  return Object.fromEntries([...text.matchAll(/^(\w+):\s*(.*)$/gm)].map(([, key, value]) => [key, value]));
}

/** `mask` is one of a status's sets of signals, such as `SigCgt`. */
export function holdsSignal(mask: string | undefined, signal: number): boolean {
  return ((BigInt(`0x${mask ?? 0}`) >> BigInt(signal - 1)) & 1n) === 1n;
}

/** It also works without /proc. With it, a zombie counts as ended: in a container, nothing may ever reap one. */
export function isRunning(pid: number): boolean {
  const { State } = statusOf(pid);
  if (State !== undefined) return /^[^ZX]/.test(State);
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Setting `process.title` overwrites them. */
export function argumentsOf(pid: number): string[] {
  return readProc(pid, 'cmdline').replace(/\0+$/, '').split('\0').slice(1);
}

/** A file as the process would name it now. Not a pipe, whose reading would wait, or take the app's input. */
export function fileOf(pid: number, name: string): string | undefined {
  const file = resolve(linkOf(pid, 'cwd') ?? '/', name);
  try {
    return statSync(file).isFile() ? readText(file) : undefined;
  } catch {
    return undefined;
  }
}

/** As it was when the process started. */
export function variableOf(pid: number, name: string): string | undefined {
  return readProc(pid, 'environ')
    .split('\0')
    .find((one) => one.startsWith(`${name}=`))
    ?.slice(name.length + 1);
}

export function descendantsOf(pid: number): number[] {
  const children = readProc(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number);
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/** The living processes of a session, and their descendants that have left it. */
export function processesInSession(session: number): { pid: number; group: number }[] {
  const all = numbersAt('/proc').flatMap((pid) => {
    const [state = 'X', parent, group, own] = readProc(pid, 'stat').split(') ').at(-1)!.split(' ');
    return /^[^ZX]/.test(state) ? { pid, parent: Number(parent), group: Number(group), session: Number(own) } : [];
  });
  const found = new Set(all.filter((one) => one.session === session));
  for (const { pid } of found) for (const one of all) if (one.parent === pid) found.add(one);
  return [...found];
}
