// Keeps a thread's journal up to date. A signal runs no more of the app's code, so the figures must be out beforehand.
import path = require('node:path');
import { OWNER_ONLY_FILE } from '../../system/folder.js';
import { closeSync, openSync, unlinkSync, writeSync } from '../../system/intrinsics.js';
import { causeOf, sayOnce } from '../../system/messages.js';
import { beforeKill } from './before-kill.js';
import { EXTENSIONS, NOTHING_SHOWN, RECORD_BYTES, RECORD_FIELDS, bucketOf, encodeGroup } from './journal-format.js';
import type { Group, Heading } from './journal-format.js';

const { join } = path;
const { stringify } = JSON;
const { nextTick } = process;

/** A call is written at once while there is under one a millisecond, or for a burst. The rest wait for the tick's end. */
const WRITE_GAP_MS = 1;
const BURST_MS = 500;
/** Past this many records, and four for each group, writing starts again at the top of the file. */
const MIN_RECORDS = 16_384;
const RECORDS_PER_GROUP = 4;
const BATCH_RECORDS = 256;

/** Takes a call that has ended at `end`, and tells whether it spent time on a write. */
export type Recorder = (duration: number, self: number, hasFailed: boolean, end: number, running: number) => boolean;

export interface Journal {
  recorderOf(name: string): Recorder;
  noteMuted(name: string): void;
  /** The app has itself shown the calls so far. */
  noteShown(): void;
  /** Deletes the journal. */
  close(): void;
}

interface LiveGroup extends Group {
  isChanged: boolean;
}

let journals = 0;

export function openJournal(folder: string, heading: Heading): Journal {
  const { pid, threadId, startedAt } = heading.owner;
  const stem = join(folder, `${pid}-${threadId}-${Math.floor(startedAt)}-${journals++}`);
  /** They stay open, so the app may run out of descriptors or change its user. */
  const descriptors: number[] = [];
  const batch = new Float64Array(BATCH_RECORDS * RECORD_FIELDS);
  const groups: LiveGroup[] = [];
  let changed: LiveGroup[] = [];
  let namesFile = 0;
  let groupsFile = 0;
  let newNames = '';
  let methods = 0;
  let nextRecord = 1;
  let nextWriteAt = -Infinity;
  let isWriteDue = false;
  let isClosed = false;
  let unwatchKill: (() => void) | undefined;

  function close(): void {
    if (isClosed) return;
    isClosed = true;
    unwatchKill?.();
    try {
      for (const descriptor of descriptors) closeSync(descriptor);
      for (const extension of Object.values(EXTENSIONS)) unlinkSync(stem + extension);
    } catch {
      // `heddle run` removes the whole folder.
    }
  }

  function attempt(action: () => void): void {
    if (isClosed) return;
    try {
      action();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Without a code it is the app's stack that ran out, and the next write makes up for this one.
      if (code === undefined) return;
      close();
      // The folder goes when `heddle run` ends, which a process may outlive.
      if (code === 'ENOENT') return;
      sayOnce(`cannot keep the stats in ${folder}, so they are lost if a signal ends the app`, causeOf(error));
    }
  }

  function create(extension: string): number {
    return descriptors[descriptors.push(openSync(stem + extension, 'wx', OWNER_ONLY_FILE)) - 1]!;
  }

  function writeShown(calls: number): void {
    batch[0] = calls;
    writeSync(groupsFile, batch, 0, RECORD_BYTES, 0);
  }

  /** Groups stand in the order of their making, so starting again overwrites none that it has not rewritten. */
  function writeChanges(): void {
    if (newNames !== '') writeSync(namesFile, newNames);
    newNames = '';
    const isFull = nextRecord > MIN_RECORDS && nextRecord > groups.length * RECORDS_PER_GROUP;
    const [written, start] = isFull ? [groups, 1] : [changed, nextRecord];
    for (let first = 0; first < written.length; first += BATCH_RECORDS) {
      const count = Math.min(BATCH_RECORDS, written.length - first);
      for (let index = 0; index < count; index++) encodeGroup(written[first + index]!, batch, index * RECORD_FIELDS);
      writeSync(groupsFile, batch, 0, count * RECORD_BYTES, (start + first) * RECORD_BYTES);
    }
    nextRecord = start + written.length;
    for (const group of changed) group.isChanged = false;
    changed = [];
  }

  function write(): void {
    attempt(writeChanges);
  }

  function writeAfterTick(): void {
    isWriteDue = false;
    write();
  }

  function writeNowOrSoon(time: number): boolean {
    if (time >= nextWriteAt) {
      nextWriteAt = Math.max(nextWriteAt, time - BURST_MS) + WRITE_GAP_MS;
      write();
      return true;
    }
    if (isWriteDue) return false;
    unwatchKill ??= beforeKill(write);
    nextTick(writeAfterTick);
    isWriteDue = true;
    return false;
  }

  function recorderOf(name: string): Recorder {
    const byBucket = new Map<number, LiveGroup>();
    newNames += `${stringify(name)}\n`;
    const method = methods++;
    return (duration, self, hasFailed, end, running) => {
      if (isClosed) return false;
      const bucket = bucketOf(duration);
      let group = byBucket.get(bucket);
      if (group === undefined) {
        group = { method, bucket, calls: 0, errors: 0, total: 0, self: 0, longest: 0, running: 0, isChanged: false };
        groups.push(group);
        byBucket.set(bucket, group);
      }
      group.calls++;
      if (hasFailed) group.errors++;
      group.total += duration;
      group.self += self;
      group.running += running;
      if (duration > group.longest) group.longest = duration;
      if (!group.isChanged) changed.push(group);
      group.isChanged = true;
      return writeNowOrSoon(end);
    };
  }

  attempt(() => {
    namesFile = create(EXTENSIONS.names);
    groupsFile = create(EXTENSIONS.groups);
    writeShown(NOTHING_SHOWN);
    writeSync(create(EXTENSIONS.heading), stringify(heading));
    closeSync(descriptors.pop()!);
  });

  return {
    recorderOf,
    noteMuted(name) {
      newNames += `${stringify({ muted: name })}\n`;
      write();
    },
    noteShown: () => attempt(() => writeShown(groups.reduce((sum, { calls }) => sum + calls, 0))),
    close,
  };
}
