// Turns the records of one thread into calls. `reader.ts` gets them from the files.
import { CallTable } from './call-table.js';
import { parseJson } from './call-values.js';
import type { RecordedCall, RecordedMethod } from './call.js';
import { cover, selfTime, uncover } from './coverage.js';
import { type Cursor, Unreadable } from './cursor.js';
import type { Details } from './details.js';
import * as format from './format.js';
import { type Label, readDetails, readLabel } from './read-details.js';
import type { Part } from './recording.js';
import { RunningCalls } from './running-calls.js';
import { type Frame, frameIn, MAX_FRAMES, type Sample } from './sample.js';

const { BEGIN, BEGIN_WITH_ARGS, CLOCK, METHOD, RESUME, RETURN, RETURN_WITH_RESULT, THROW, TICKS_PER_MS } = format;
const { BEGIN_NODE, DETAILS, FRAME, LABEL, LATER, LATER_KINDS, MUTED, RESUME_NODE, SAMPLE } = format;

/** What a record says has begun. */
type Subject = RecordedMethod | Details;

/** Gives the name that a request has at its end, which is when its route is known. */
export type FinalNames = (id: number) => string | undefined;

/**
 * Sees each call begin and end once, a parent's beginning before its children's, and the events of one tree in
 * the order of time. Calls that never finished end last, innermost first.
 */
export interface CallVisitor {
  begin?(call: RecordedCall): void;
  end?(call: RecordedCall): void;
  /** Samples come in batches, up to a second late, and so mostly after the end of their root. */
  sample?(sample: Sample): void;
  /** After all else, with the last time that the recording knows of. */
  close?(time: number): void;
}

function methodOf({ file = '', line = 0 }: Details, name: string): RecordedMethod {
  return { name, file, line };
}

export class ThreadReader {
  readonly #visitor: CallVisitor;
  readonly #finalNames: FinalNames;
  readonly #methods = new Map<number, RecordedMethod>();
  readonly #labels = new Map<number, Label>();
  readonly #frames = new Map<number, Frame>();
  readonly #muted: Set<string>;
  readonly #running = new RunningCalls();
  /** For each call under a request, the request's id. */
  readonly #requestIds = new CallTable();
  /** The ids that have been read: all from `#firstId` up, those before each gap in the parts, and resumed ones. */
  #firstId = 1;
  readonly #beforeGaps: { readonly first: number; readonly last: number }[] = [];
  readonly #resumed = new Set<number>();
  #lastId = 0;
  #maxId = Infinity;
  #ticks = 0;
  #latest = 0;
  #origin = 0;
  #partStart = 0;
  #version = 0;

  constructor(visitor: CallVisitor, finalNames: FinalNames, muted: Set<string>) {
    this.#muted = muted;
    this.#finalNames = finalNames;
    this.#visitor = visitor;
  }

  /** Refuses a part that would use an id again, as only damage makes it. The next part's ids are not this one's. */
  beginPart({ header, version }: Part, next: format.Header | undefined): boolean {
    const { lastId, ticks, origin } = header;
    if (lastId < this.#lastId) return false;
    if (lastId > this.#lastId) {
      this.#beforeGaps.push({ first: this.#firstId, last: this.#lastId });
      this.#firstId = lastId + 1;
    }
    this.#lastId = lastId;
    this.#maxId = next && next.lastId >= lastId ? next.lastId : Infinity;
    this.#ticks = ticks;
    this.#origin = origin;
    this.#version = version;
    this.#partStart = ticks / TICKS_PER_MS;
    return true;
  }

  readRecord(cursor: Cursor): void {
    const tag = cursor.byte();
    switch (tag) {
      case BEGIN:
      case BEGIN_WITH_ARGS:
      case BEGIN_NODE: {
        const subject = tag === BEGIN_NODE ? readDetails(cursor, this.#labels) : this.#method(cursor.number());
        const distance = cursor.number();
        const delta = cursor.signed();
        const args = tag === BEGIN_WITH_ARGS ? cursor.text() : undefined;
        if (this.#lastId === this.#maxId) throw new Unreadable();
        const start = this.#advance(delta);
        return this.#begin(++this.#lastId, distance, subject, start, start, args);
      }
      case RETURN:
      case RETURN_WITH_RESULT:
      case THROW: {
        const call = this.#running.get(this.#lastId - cursor.number());
        const delta = cursor.signed();
        const running = this.#version === 1 ? 0 : cursor.number();
        const outcome = tag === RETURN ? undefined : cursor.text();
        if (call === undefined) throw new Unreadable();
        call.outcome = outcome;
        if (running > 0) call.running = (running - 1) / TICKS_PER_MS;
        return this.#end(call, this.#advance(delta), tag === THROW ? 'failed' : 'returned');
      }
      case DETAILS: {
        const call = this.#running.get(this.#lastId - cursor.number());
        const details = readDetails(cursor, this.#labels, call?.details?.url);
        if (call?.details?.kind !== details.kind) throw new Unreadable();
        call.details = details;
        call.method = methodOf(details, details.name);
        return;
      }
      case LATER: {
        const call = this.#running.get(this.#lastId - cursor.number());
        const kind = LATER_KINDS[cursor.number()];
        if (call === undefined || kind === undefined) throw new Unreadable();
        call.later = kind;
        return;
      }
      case RESUME:
      case RESUME_NODE:
        return this.#readResumed(cursor, tag === RESUME_NODE);
      case METHOD:
        return this.#readMethod(cursor);
      case LABEL:
        return void this.#labels.set(cursor.number(), readLabel(cursor));
      case MUTED:
        return void this.#muted.add(this.#method(cursor.number()).name);
      case FRAME: {
        const id = cursor.number();
        const frame = frameIn(parseJson(cursor.text()));
        if (frame === undefined) throw new Unreadable();
        return void this.#frames.set(id, frame);
      }
      case SAMPLE:
        return this.#readSample(cursor);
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
    this.#visitor.close?.(this.#latest);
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

  #readSample(cursor: Cursor): void {
    const id = cursor.number();
    const start = (this.#ticks + cursor.signed()) / TICKS_PER_MS;
    const duration = cursor.number() / TICKS_PER_MS;
    const observed = cursor.number() / TICKS_PER_MS;
    const length = cursor.number();
    if (length === 0 || length > MAX_FRAMES) throw new Unreadable();
    const frames = Array.from({ length }, () => this.#frames.get(cursor.number())!);
    if (!frames.every(Boolean) || id > this.#lastId) throw new Unreadable();
    this.#latest = Math.max(this.#latest, start + duration);
    this.#visitor.sample?.({ rootId: id > 0 && this.#isKnown(id) ? id : 0, start, duration, observed, frames });
  }

  #readResumed(cursor: Cursor, isNode: boolean): void {
    const id = this.#lastId - cursor.number();
    const subject = isNode ? readDetails(cursor, this.#labels) : this.#method(cursor.number());
    const distance = cursor.number();
    const start = (this.#ticks + cursor.signed()) / TICKS_PER_MS;
    if (id < 1) throw new Unreadable();
    if (this.#isKnown(id)) return;
    this.#resumed.add(id);
    this.#begin(id, distance, subject, start, Math.max(start, this.#partStart), undefined);
  }

  #isKnown(id: number): boolean {
    if (id >= this.#firstId || this.#resumed.has(id)) return true;
    return this.#beforeGaps.some(({ first, last }) => id >= first && id <= last);
  }

  #begin(id: number, distance: number, subject: Subject, start: number, seenFrom: number, args?: string): void {
    const details = 'kind' in subject ? subject : undefined;
    const name = details?.kind === 'request' ? this.#finalNames(id) : undefined;
    const method = details ? methodOf(details, name ?? details.name) : (subject as RecordedMethod);
    const parentId = distance > 0 && this.#isKnown(id - distance) ? id - distance : 0;
    const parent = parentId === 0 ? undefined : this.#running.get(parentId);
    const call: RecordedCall = {
      id,
      parentId,
      parent,
      method,
      details,
      origin: this.#origin,
      start,
      seenFrom,
      args,
      end: start,
      self: 0,
      state: 'running',
      outcome: undefined,
      later: undefined,
      running: NaN,
      open: 0,
      since: 0,
      covered: 0,
    };
    if (parent !== undefined) cover(parent, seenFrom);
    const requestId = details?.kind === 'request' ? id : this.#requestIds.get(parentId);
    if (requestId !== 0) this.#requestIds.set(id, requestId);
    const request = this.#requestAbove(call);
    if (request !== undefined) cover(request, seenFrom);
    this.#running.add(call);
    this.#visitor.begin?.(call);
  }

  /** A handler may outlast the middleware that has called it, so every call of a request's tree covers the request. */
  #requestAbove({ id }: RecordedCall): RecordedCall | undefined {
    const requestId = this.#requestIds.get(id);
    return requestId === 0 || requestId === id ? undefined : this.#running.get(requestId);
  }

  #end(call: RecordedCall, time: number, state: RecordedCall['state']): void {
    this.#running.delete(call);
    call.end = Math.max(time, call.start);
    call.state = state;
    call.self = selfTime(call, call.seenFrom, call.end);
    if (call.parent !== undefined) uncover(call.parent, call.end);
    const request = this.#requestAbove(call);
    if (request !== undefined) uncover(request, call.end);
    this.#visitor.end?.(call);
    call.parent = undefined;
  }
}
