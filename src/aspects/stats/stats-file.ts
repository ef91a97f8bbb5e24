import path = require('node:path');
import workerThreads = require('node:worker_threads');
import type { MethodRow } from '../../report/method-times.js';
import { makeFolder } from '../../system/folder.js';
import { lstatSync, readText, renameSync, statSync, unlinkSync } from '../../system/intrinsics.js';
import { causeOf, say, sayOnce } from '../../system/messages.js';
import { formatJson } from '../values/format.js';
import { writeFile } from '../write-file.js';

const { dirname, extname } = path;
const { pid } = process;
const signal = process.kill.bind(process);
const processStart = performance.timeOrigin;

function isAlive(other: number): boolean {
  try {
    return signal(other, 0);
  } catch {
    return false;
  }
}

/** Whether another process of this run, such as a parent or a fork, keeps its figures in the file. */
function isTaken(file: string): boolean {
  const stats = statSync(file, { throwIfNoEntry: false });
  const owner = stats?.isFile() ? Number(/^\{"pid":([1-9]\d{0,8}),/.exec(readText(file) ?? '')?.[1] ?? pid) : pid;
  return owner !== pid && (stats!.mtimeMs > processStart || isAlive(owner));
}

/** A reader sees the old text or the new, never half. A link or a device is written through instead. */
function replace(file: string, text: string): void {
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

/** Gives a function that saves this thread's figures, in a file beside `file` where that one is another's. */
export function createStatsFile(file: string): (rows: readonly MethodRow[]) => void {
  const { isMainThread, threadId } = workerThreads;
  const extension = extname(file);
  const ownFile = `${file.slice(0, file.length - extension.length)}.${pid}${threadId ? `-${threadId}` : ''}${extension}`;
  let target = isMainThread ? file : ownFile;

  return (rows) => {
    try {
      const isShared = target === file && isTaken(file);
      if (rows.length === 0 && (isShared || !isMainThread)) return;
      if (isShared) {
        target = ownFile;
        say(`another process writes ${file}, so the stats of this one go to ${ownFile}`);
      }
      replace(target, `{"pid":${pid},"methods":[${rows.map((row) => `\n${formatJson({ ...row })}`).join()}\n]}\n`);
    } catch (error) {
      sayOnce(`cannot write the stats to ${target}`, causeOf(error));
    }
  };
}
