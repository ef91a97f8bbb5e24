import { closeSync, openSync } from 'node:fs';
import { memoize } from '../system/memo.js';
import { causeOf } from '../system/messages.js';
import { CallTable } from './call-table.js';
import { Cursor, Torn, Unreadable } from './cursor.js';
import type { Part, Recording, Thread } from './recording.js';
import { type CallVisitor, type FinalNames, ThreadReader } from './thread-reader.js';

function readPart(recording: Recording, { file, start, end }: Part, reader: ThreadReader): void {
  let descriptor: number;
  try {
    descriptor = openSync(file, 'r');
  } catch (error) {
    recording.notes.add(`cannot read ${file}: ${causeOf(error)}`);
    return;
  }
  const cursor = new Cursor(descriptor, start, end);
  let position = start;
  let reported = start;
  try {
    for (; ; position = cursor.position) {
      if (cursor.isLow) {
        cursor.refill();
        recording.onProgress?.(position - reported);
        reported = position;
      }
      if (cursor.isAtEnd) return;
      reader.readRecord(cursor);
    }
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    const fault = error instanceof Torn ? 'ends in a torn record' : `is damaged at byte ${position}`;
    recording.notes.add(`${file} ${fault}; its last ${end - position} bytes were skipped`);
  } finally {
    closeSync(descriptor);
    recording.onProgress?.(end - reported);
  }
}

/** Streams the calls of one thread. What cannot be read goes into the recording's notes. */
export function readThread(recording: Recording, thread: Thread, visitor: CallVisitor): void {
  // Only a visitor of beginnings needs the names early, and only a thread with requests pays for the extra pass.
  const finalNames: FinalNames = visitor.begin ? (id) => finalNamesOf(recording, thread)(id) : () => undefined;
  readParts(recording, thread, new ThreadReader(visitor, finalNames, recording.muted));
}

const knownNames = new WeakMap<Thread, FinalNames>();

function finalNamesOf(recording: Recording, thread: Thread): FinalNames {
  if (knownNames.has(thread)) return knownNames.get(thread)!;
  const names: string[] = [];
  const numberOf = memoize((name: string) => names.push(name));
  const numbers = new CallTable();
  readThread({ ...recording, onProgress: undefined }, thread, {
    end: ({ id, details }) => void (details?.kind === 'request' && numbers.set(id, numberOf(details.name))),
  });
  return knownNames.set(thread, (id) => names[numbers.get(id) - 1]).get(thread)!;
}

function readParts(recording: Recording, thread: Thread, reader: ThreadReader): void {
  let expected = 1;
  for (const [index, part] of thread.parts.entries()) {
    if (part.header.part !== expected) {
      const which = expected === 1 ? 'the oldest calls' : 'some calls';
      recording.notes.add(`${which} of process ${thread.pid} are not here: maxSize dropped them, or a file is missing`);
    }
    if (reader.beginPart(part, thread.parts[index + 1]?.header)) readPart(recording, part, reader);
    else recording.notes.add(`cannot read ${part.file}: its header is damaged`);
    expected = part.header.part + 1;
  }
  reader.endUnfinished();
}
