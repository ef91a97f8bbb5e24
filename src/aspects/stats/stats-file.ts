import path = require('node:path');
import type { MethodRow } from '../../analysis/method-times.js';
import { isShortage, makeFolder } from '../../system/folder.js';
import { lstatSync, readText, renameSync, statSync, unlinkSync } from '../../system/intrinsics.js';
import { causeOf, say, sayOnce } from '../../system/messages.js';
import { formatJson } from '../../values/format.js';
import { writeFile } from '../write-file.js';

const { dirname, extname } = path;
const signal = process.kill.bind(process);

/** The thread that the figures are of. */
export interface Owner {
  readonly pid: number;
  readonly threadId: number;
  /** In epoch milliseconds. */
  readonly startedAt: number;
}

function isAlive(other: number): boolean {
  try {
    return signal(other, 0);
  } catch {
    return false;
  }
}

/** Whether another process of this run, such as a parent or a fork, keeps its figures in the file. */
function isTaken(file: string, { pid, startedAt }: Owner): boolean {
  const stats = statSync(file, { throwIfNoEntry: false });
  const owner = stats?.isFile() ? Number(/^\{"pid":([1-9]\d{0,8}),/.exec(readText(file) ?? '')?.[1] ?? pid) : pid;
  return owner !== pid && (stats!.mtimeMs > startedAt || isAlive(owner));
}

function isSaved(file: string, { startedAt }: Owner): boolean {
  return (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) > startedAt;
}

/** A reader sees the old text or the new, never half. A link or a device is written through instead. */
function replace(file: string, text: string, pid: number): void {
  makeFolder(dirname(file));
  if (lstatSync(file, { throwIfNoEntry: false })?.isFile() === false) return writeFile(file, text, 'truncate');
  const draft = `${file}.${pid}.tmp`;
  try {
    writeFile(draft, text, 'truncate');
    renameSync(draft, file);
  } finally {
    if (lstatSync(draft, { throwIfNoEntry: false })) unlinkSync(draft);
  }
}

/**
 * Gives a function that saves a thread's figures, in a file beside `file` where that one is another's.
 * It tells whether that is done with, or worth another try.
 */
export function createStatsFile(
  file: string,
  owner: Owner,
): (rows: readonly MethodRow[], muted: readonly string[]) => boolean {
  const { pid, threadId } = owner;
  const isMainThread = threadId === 0;
  const extension = extname(file);
  const ownFile = `${file.slice(0, file.length - extension.length)}.${pid}${threadId ? `-${threadId}` : ''}${extension}`;
  let target = isMainThread ? file : ownFile;

  return (rows, muted) => {
    try {
      const isShared = target === file && isTaken(file, owner);
      if (rows.length === 0 && (isShared || !isMainThread)) return true;
      if (isShared) {
        target = ownFile;
        // `heddle run` writes the last version for a process that has said this already.
        if (!isSaved(ownFile, owner)) say(`another process writes ${file}, so the stats of this one go to ${ownFile}`);
      }
      const methods = rows.map((row) => `\n${formatJson({ ...row })}`).join();
      const more = muted.length > 0 ? `,"muted":${formatJson([...muted])}` : '';
      replace(target, `{"pid":${pid},"methods":[${methods}\n]${more}}\n`, pid);
      return true;
    } catch (error) {
      sayOnce(`cannot write the stats to ${target}`, causeOf(error));
      return !isShortage(error);
    }
  };
}
