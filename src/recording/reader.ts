import { closeSync, openSync } from 'node:fs';
import { causeOf } from '../system/messages.js';
import { parseJson } from './call-values.js';
import type { RecordedCall, RecordedMethod } from './call.js';
import { cover, selfTime, uncover } from './coverage.js';
import { Cursor, Torn, Unreadable } from './cursor.js';
import * as format from './format.js';
import type { Part, Recording, Thread } from './recording.js';
import { RunningCalls } from './running-calls.js';

const { BEGIN, BEGIN_WITH_ARGS, CLOCK, METHOD, RESUME, RETURN, RETURN_WITH_RESULT, THROW, TICKS_PER_MS } = format;

/**
 * Sees each call begin and end once, a parent's beginning before its children's, and the events of one tree in
 * the order of time. Calls that never finished end last, innermost first.
 */
export interface CallVisitor {
  begin?(call: RecordedCall): void;
  end?(call: RecordedCall): void;
}

class ThreadReader {
  readonly #visitor: CallVisitor;
  readonly #methods = new Map<number, RecordedMethod>();
  readonly #running = new RunningCalls();
  /** Ids from here up have been read; lower ones only if they are in `#earlier`. */
  #firstId = Infinity;
  readonly #earlier = new Set<number>();
  #lastId = -1;
  #ticks = 0;
  #latest = 0;
  #origin = 0;
  #partStart = 0;

  constructor(visitor: CallVisitor) {
    this.#visitor = visitor;
  }

  /** `followsOn` says that the part before this one was read to its end. */
  beginPart({ lastId, ticks, origin }: format.Header, followsOn: boolean): void {
    if (!followsOn || lastId !== this.#lastId) {
      this.#firstId = lastId + 1;
      for (const { id } of this.#running.newestFirst()) this.#earlier.add(id);
    }
    this.#lastId = lastId;
    this.#ticks = ticks;
    this.#origin = origin;
    this.#partStart = ticks / TICKS_PER_MS;
  }

  readRecord(cursor: Cursor): void {
    const tag = cursor.byte();
    switch (tag) {
      case BEGIN:
      case BEGIN_WITH_ARGS: {
        const method = this.#method(cursor.number());
        const distance = cursor.number();
        const delta = cursor.signed();
        const args = tag === BEGIN ? undefined : cursor.text();
        const start = this.#advance(delta);
        return this.#begin(++this.#lastId, distance, method, start, start, args);
      }
      case RETURN:
      case RETURN_WITH_RESULT:
      case THROW: {
        const call = this.#running.get(this.#lastId - cursor.number());
        const delta = cursor.signed();
        const outcome = tag === RETURN ? undefined : cursor.text();
        if (call === undefined) throw new Unreadable();
        call.outcome = outcome;
        return this.#end(call, this.#advance(delta), tag === THROW ? 'failed' : 'returned');
      }
      case RESUME:
        return this.#readResumed(cursor);
      case METHOD:
        return this.#readMethod(cursor);
      case CLOCK: {
        const delta = cursor.signed();
        const origin = Number(cursor.text());
        if (!(Math.abs(origin) < 1e15)) throw new Unreadable();
        this.#advance(delta);
        this.#origin = origin;
        return;
      }
      default:
        throw new Unreadable();
    }
  }

  endUnfinished(): void {
    for (const call of this.#running.newestFirst()) this.#end(call, this.#latest, 'unfinished');
  }

  #advance(delta: number): number {
    const time = (this.#ticks += delta) / TICKS_PER_MS;
    if (time > this.#latest) this.#latest = time;
    return time;
  }

  #method(id: number): RecordedMethod {
    const method = this.#methods.get(id);
    if (method === undefined) throw new Unreadable();
    return method;
  }

  #readMethod(cursor: Cursor): void {
    const id = cursor.number();
    const { name, file, line } = (parseJson(cursor.text()) ?? {}) as Partial<format.MethodRecord>;
    if (typeof name !== 'string') throw new Unreadable();
    let method = this.#methods.get(id);
    if (method?.name !== name) this.#methods.set(id, (method = { name, file: '', line: 0 }));
    if (typeof file === 'string') method.file = file;
    if (typeof line === 'number') method.line = line;
  }

  #readResumed(cursor: Cursor): void {
    const id = this.#lastId - cursor.number();
    const method = this.#method(cursor.number());
    const distance = cursor.number();
    const start = (this.#ticks + cursor.signed()) / TICKS_PER_MS;
    if (id < 1) throw new Unreadable();
    if (this.#isKnown(id)) return;
    this.#earlier.add(id);
    this.#begin(id, distance, method, start, Math.max(start, this.#partStart), undefined);
  }

  #isKnown(id: number): boolean {
    return id >= this.#firstId || this.#earlier.has(id);
  }

  #begin(id: number, distance: number, method: RecordedMethod, start: number, seenFrom: number, args?: string): void {
    const parentId = distance > 0 && this.#isKnown(id - distance) ? id - distance : 0;
    const parent = parentId === 0 ? undefined : this.#running.get(parentId);
    const call: RecordedCall = {
      id,
      parentId,
      parent,
      method,
      origin: this.#origin,
      start,
      seenFrom,
      args,
      end: start,
      self: 0,
      state: 'running',
      outcome: undefined,
      running: 0,
      since: 0,
      covered: 0,
    };
    if (parent !== undefined) cover(parent, seenFrom);
    this.#running.add(call);
    this.#visitor.begin?.(call);
  }

  #end(call: RecordedCall, time: number, state: RecordedCall['state']): void {
    this.#running.delete(call);
    call.end = Math.max(time, call.start);
    call.state = state;
    call.self = selfTime(call, call.seenFrom, call.end);
    if (call.parent !== undefined) uncover(call.parent, call.end);
    this.#visitor.end?.(call);
    call.parent = undefined;
  }
}

/** Says whether the part was read to its end. */
function readPart(recording: Recording, { file, start, end }: Part, reader: ThreadReader): boolean {
  let descriptor: number;
  try {
    descriptor = openSync(file, 'r');
  } catch (error) {
    recording.notes.add(`cannot read ${file}: ${causeOf(error)}`);
    return false;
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
      if (cursor.isAtEnd) return true;
      reader.readRecord(cursor);
    }
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    const fault = error instanceof Torn ? 'ends in a torn record' : `is damaged at byte ${position}`;
    recording.notes.add(`${file} ${fault}; its last ${end - position} bytes were skipped`);
    return false;
  } finally {
    closeSync(descriptor);
    recording.onProgress?.(end - reported);
  }
}

/** Streams the calls of one thread. What cannot be read goes into the recording's notes. */
export function readThread(recording: Recording, thread: Thread, visitor: CallVisitor): void {
  const reader = new ThreadReader(visitor);
  let expected = 1;
  let isWhole = true;
  for (const part of thread.parts) {
    const isNext = part.header.part === expected;
    if (!isNext) {
      const which = expected === 1 ? 'the oldest calls' : 'some calls';
      recording.notes.add(`${which} of process ${thread.pid} are not here: maxSize dropped them, or a file is missing`);
    }
    reader.beginPart(part.header, isWhole && isNext);
    isWhole = readPart(recording, part, reader);
    expected = part.header.part + 1;
  }
  reader.endUnfinished();
}
