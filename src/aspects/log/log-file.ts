// The log's file on disk: its size limit, and what becomes of lines while it cannot be written.
import path = require('node:path');
import { isShortage, makeFolder } from '../../system/folder.js';
import { lstatSync, realpathSync, renameSync, statSync } from '../../system/intrinsics.js';
import { sayOnce } from '../../system/messages.js';
import { outletFor, sayCannotWrite, sayDropped, writeOrdinaryFile } from '../write-file.js';

const { dirname } = path;
const { byteLength } = Buffer;

const MAX_HELD_LENGTH = 1 << 22;
/** `/dev/fd/3` still leads to the same file after a rename, so it cannot be rotated. */
const IS_DESCRIPTOR = /^\/(dev|proc\/\w+)\/fd\//;

export interface LogFile {
  /** Gives false if lines are held for another try. */
  append(lines: string): boolean;
  /** Drops what is held, and says what was dropped. */
  giveUp(): void;
}

export function createLogFile(file: string, maxSize: number): LogFile {
  const held: string[] = [];
  let heldLength = 0;
  let dropped = 0;
  let hasWorked = false;

  function rotate(): void {
    const real = realpathSync(file);
    // Another process may just have done it, and a second time would discard the older half early.
    if (lstatSync(real).size < maxSize / 4) return;
    renameSync(real, `${real}.old`);
    sayOnce(
      `${file} has reached half of its "maxSize", so it becomes ${real}.old`,
      'each time that happens, the lines that were in the older file are lost',
    );
  }

  function save(lines: string): void {
    const stats = statSync(file, { throwIfNoEntry: false });
    const outlet = stats && outletFor(file, stats, 'append');
    if (outlet) return outlet.write(lines);
    if (!stats) makeFolder(dirname(file));
    else if (stats.isFile() && !IS_DESCRIPTOR.test(file) && stats.size + byteLength(lines) > maxSize / 2) rotate();
    writeOrdinaryFile(file, lines, 'append');
  }

  function drop(texts: readonly string[]): void {
    for (const text of texts) {
      dropped += text.split('\n').length - 1;
      heldLength -= text.length;
    }
  }

  function report(): void {
    if (dropped > 0) sayDropped(file, dropped);
    dropped = 0;
  }

  return {
    append(lines) {
      if (lines !== '' || held.length === 0) held.push(lines);
      heldLength += lines.length;
      try {
        for (; held.length > 0; heldLength -= held.shift()!.length) save(held[0]!);
        hasWorked = true;
        report();
      } catch (error) {
        // Only a failure to open is sure to have written nothing.
        const canWait = isShortage(error) && (error as NodeJS.ErrnoException).syscall !== 'write';
        if (canWait && heldLength <= MAX_HELD_LENGTH) return false;
        drop(held.splice(canWait ? -1 : 0));
        sayCannotWrite(file, error);
      }
      return held.length === 0;
    },
    giveUp() {
      // If the file could never be written, the first warning is enough.
      const isNews = hasWorked || held.length > 0;
      drop(held.splice(0));
      if (isNews) report();
    },
  };
}
