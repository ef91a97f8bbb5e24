import fs = require('node:fs');
import { OWNER_ONLY_FILE } from '../system/folder.js';
import { closeSync, openSync, statSync } from '../system/intrinsics.js';
import { causeOf, say, sayOnce } from '../system/messages.js';
import { DESCRIPTORS } from '../system/output/app-streams.js';
import { deviceAt, isSameFile, standardStream, statsOf } from '../system/output/destination.js';
import { createOutlet, type Outlet } from '../system/output/outlet.js';
import { writeAll } from '../system/output/write-all.js';
import { openStderr, writeStderr } from '../system/stderr.js';
import { counted } from '../system/units.js';

const { O_APPEND, O_CREAT, O_NONBLOCK, O_TRUNC, O_WRONLY } = fs.constants;
/** Without `O_NONBLOCK`, a file that has just become a named pipe would hang the app. */
const OPEN = O_WRONLY | O_CREAT | O_NONBLOCK;

type Mode = 'append' | 'truncate';

const stdout = statsOf(DESCRIPTORS.stdout);
const stderr = statsOf(DESCRIPTORS.stderr);
const outlets = new Map<string, Outlet>();

export function sayCannotWrite(file: string, error: unknown): void {
  sayOnce(`cannot write ${file}; its lines are dropped until it can be written`, causeOf(error));
}

export function sayDropped(file: string, lines: number): void {
  say(`dropped ${counted(lines, 'line')} that could not be written to ${file}`);
}

/** The outlet for stdout or stderr under any name, a named pipe or a device. An ordinary file has none. */
export function outletFor(file: string, stats: fs.Stats, mode: Mode): Outlet | undefined {
  if (isSameFile(stats, stderr)) {
    openStderr();
    return { write: writeStderr };
  }
  const isStdout = isSameFile(stats, stdout);
  if (!isStdout && !stats.isFIFO() && !stats.isCharacterDevice()) return undefined;
  const name = isStdout ? 'stdout' : file;
  const outlet =
    outlets.get(name) ??
    createOutlet({
      name,
      open: () => (isStdout ? standardStream(DESCRIPTORS.stdout) : deviceAt(file, mode === 'append')),
      streams: isStdout ? ['stdout'] : [],
      onDropped: (lines) => sayDropped(file, lines),
      onError: (error) => sayCannotWrite(file, error),
    });
  outlets.set(name, outlet);
  return outlet;
}

/** Opens the file anew each time, so that it may be rotated or deleted while the app runs. */
export function writeOrdinaryFile(file: string, text: string, mode: Mode): void {
  const descriptor = openSync(file, OPEN | (mode === 'append' ? O_APPEND : O_TRUNC), OWNER_ONLY_FILE);
  try {
    writeAll(descriptor, text);
  } finally {
    closeSync(descriptor);
  }
}

export function writeFile(file: string, text: string, mode: Mode): void {
  const stats = statSync(file, { throwIfNoEntry: false });
  const outlet = stats && outletFor(file, stats, mode);
  if (outlet) outlet.write(text);
  else writeOrdinaryFile(file, text, mode);
}
