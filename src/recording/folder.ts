// A recording's folder as its writer sees it: what its files are called, and which of them must go.
import path = require('node:path');
import workerThreads = require('node:worker_threads');
import { OWNER_ONLY_FILE, makeFolder } from '../system/folder.js';
import { openSync, readdirSync, statSync, unlinkSync } from '../system/intrinsics.js';
import { EXTENSION } from './format.js';

const { join } = path;
const { random } = Math;
const PREFIX_KEY = 'heddle.recording';

/** `20260314T091500Z-4711`. Workers inherit it, so the files of a process can be told from an earlier one's. */
const processPrefix = ((): string => {
  const inherited = workerThreads.getEnvironmentData(PREFIX_KEY);
  if (typeof inherited === 'string') return inherited;
  const prefix = `${new Date(performance.timeOrigin).toISOString().replace(/[-:]|\.\d+/g, '')}-${process.pid}`;
  workerThreads.setEnvironmentData(PREFIX_KEY, prefix);
  return prefix;
})();

export function newRecordingName(): string {
  return ((1 + random()) * 36 ** 8).toString(36).slice(1, 9);
}

export interface OpenFile {
  readonly file: string;
  readonly descriptor: number;
}

export function createPart(dir: string, recording: string, part: number): OpenFile {
  makeFolder(dir);
  const name = `${processPrefix}-${workerThreads.threadId}-${recording}-${`${part}`.padStart(4, '0')}${EXTENSION}`;
  const file = join(dir, name);
  return { file, descriptor: openSync(file, 'ax', OWNER_ONLY_FILE) };
}

/** Deletes the oldest files of this process, other than `spared`, until the rest fit in `size` bytes. */
export function prune(dir: string, size: number, spared: string): void {
  const files = readdirSync(dir)
    .filter((name) => name.startsWith(`${processPrefix}-`) && name.endsWith(EXTENSION))
    .flatMap((name) => {
      const file = join(dir, name);
      const stats = statSync(file, { throwIfNoEntry: false });
      return stats ? [{ file, bytes: stats.size, time: stats.mtimeMs }] : [];
    })
    .sort((a, b) => a.time - b.time || a.file.length - b.file.length || (a.file < b.file ? -1 : 1));
  let total = files.reduce((sum, { bytes }) => sum + bytes, 0);
  for (const { file, bytes } of files) {
    if (total <= size) return;
    if (file === spared) continue;
    total -= bytes;
    try {
      unlinkSync(file);
    } catch {
      // Another thread was quicker.
    }
  }
}
