import workerThreads = require('node:worker_threads');
import type { Signature } from '../advice/aspect.js';
import type { LaterKind } from '../advice/later-results.js';
import type { Details } from './details.js';
import { putJson, putNumber, putSigned, toJson } from './encoding.js';
import * as format from './format.js';
import type { Frame, Sample } from './sample.js';
import { LENGTH } from './shared-buffer.js';
import { Spool } from './spool.js';
import { Labels, putDetails } from './write-details.js';

const { BEGIN, BEGIN_WITH_ARGS, CLOCK, METHOD, RESUME, RETURN, RETURN_WITH_RESULT, THROW, TICKS_PER_MS } = format;
const { BEGIN_NODE, DETAILS, FRAME, LABEL, LATER, LATER_KINDS, MUTED, RESUME_NODE, SAMPLE } = format;
const MAX_NAME_LENGTH = 1000;
const MAX_RESUMED_DEPTH = 64;

type WrittenMethod = Pick<Signature, 'id' | 'fullName' | 'file' | 'line'>;

/** A call as the writer needs it. Times are milliseconds on a steady clock, and values are JSON. */
export interface WrittenCall {
  /** A function's call has a signature, and any other node has details. */
  readonly signature: WrittenMethod | undefined;
  readonly details: Details | undefined;
  /** May be dropped once the call's end is written. */
  readonly parent: WrittenCall | undefined;
  readonly start: number;
  readonly end: number;
  /** NaN if it was not measured. */
  readonly running: number;
  readonly args: string | undefined;
  /** The result, or the error's `{name, message}`. */
  readonly outcome: string | undefined;
  readonly hasFailed: boolean;
  /** Set if its work goes on after its end, in a result or until a callback. */
  readonly later: LaterKind | undefined;
  /** For the writer, and 0 at first. */
  id: number;
  /** For the writer: the last file that says this call is running, or 0 if it is not. */
  part: number;
}

export interface WriterOptions {
  readonly dir: string;
  readonly maxSize: number;
  /** The epoch milliseconds at which the steady clock read 0. */
  origin(): number;
}

function ticksOf(milliseconds: number): number {
  return Math.floor(milliseconds * TICKS_PER_MS + 0.5);
}

function placeOf(signature: WrittenMethod): Omit<format.MethodRecord, 'name'> {
  try {
    return { file: signature.file.slice(-MAX_NAME_LENGTH), line: signature.line };
  } catch {
    return {};
  }
}

/** Turns one thread's calls into records. A record counts only once it is whole, since the stack may run out. */
export class Writer {
  readonly spool: Spool;
  readonly #bytes: Buffer;
  readonly #state: Int32Array;
  readonly #readOrigin: () => number;
  readonly #process = {
    pid: process.pid,
    thread: workerThreads.threadId,
    script: (process.argv[1] ?? '').slice(0, MAX_NAME_LENGTH),
    cwd: process.cwd().slice(0, MAX_NAME_LENGTH),
  };
  #origin = 0;
  #ticks = 0;
  #lastId = 0;
  /** By method id, the last file that names it. */
  readonly #named: number[] = [];
  readonly #labels = new Labels();
  readonly #muted: WrittenMethod[] = [];
  /** The frames that the present file has named, each with its id. */
  readonly #frames = new Map<Frame, number>();
  /** Finding a method's line may parse its source, which waits for a moment outside the call being timed. */
  #unplaced: WrittenMethod[] | undefined = workerThreads.isMainThread ? [] : undefined;

  constructor({ dir, maxSize, origin }: WriterOptions) {
    this.spool = new Spool(dir, maxSize);
    this.#bytes = this.spool.buffer.bytes;
    this.#state = this.spool.buffer.state;
    this.#readOrigin = origin;
  }

  begin(call: WrittenCall): void {
    const { spool } = this;
    const { signature, parent, args } = call;
    if (!spool.admits()) return;
    if (spool.isPartDue) this.#beginPart();
    const { part } = spool;
    if (parent !== undefined && parent.part !== part) this.#resume(parent, 1);
    const subject = this.#subjectOf(call);
    const bytes = this.#bytes;
    const id = this.#lastId + 1;
    const ticks = ticksOf(call.start);
    let offset = this.#offset();
    bytes[offset] = signature === undefined ? BEGIN_NODE : args === undefined ? BEGIN : BEGIN_WITH_ARGS;
    offset = this.#putSubject(offset + 1, subject, call);
    offset = putNumber(bytes, offset, parent === undefined || parent.id === 0 ? 0 : id - parent.id);
    offset = putSigned(bytes, offset, ticks - this.#ticks);
    if (args !== undefined) offset = putJson(bytes, offset, args);
    this.#state[LENGTH] = offset;
    this.#ticks = ticks;
    call.id = this.#lastId = id;
    call.part = part;
    try {
      if (offset > spool.limit) spool.save();
    } catch {
      // Out of stack. The call is in the buffer, so it must go on to get its end.
    }
  }

  end(call: WrittenCall): void {
    const { spool } = this;
    const { outcome } = call;
    if (call.part === 0) return;
    if (spool.isPartDue) this.#beginPart();
    if (call.part !== spool.part) this.#resume(call, 1);
    if (call.details !== undefined) this.#describeNode(call);
    if (call.later !== undefined) this.#markLater(call, call.later);
    const bytes = this.#bytes;
    const ticks = ticksOf(call.end);
    let offset = this.#offset();
    bytes[offset] = outcome === undefined ? RETURN : call.hasFailed ? THROW : RETURN_WITH_RESULT;
    offset = putNumber(bytes, offset + 1, this.#lastId - call.id);
    offset = putSigned(bytes, offset, ticks - this.#ticks);
    offset = putNumber(bytes, offset, call.running >= 0 ? ticksOf(call.running) + 1 : 0);
    if (outcome !== undefined) offset = putJson(bytes, offset, outcome);
    this.#state[LENGTH] = offset;
    this.#ticks = ticks;
    call.part = 0;
    if (offset > spool.limit) spool.save();
  }

  /** Writes what is known by now of a node that has not ended. */
  update(call: WrittenCall): void {
    if (call.part === 0) return;
    if (this.spool.isPartDue) this.#beginPart();
    this.#resume(call, 1);
    this.#describeNode(call);
  }

  /** Says that later calls of a method are left out. */
  mute(signature: WrittenMethod): void {
    if (this.spool.isPartDue) this.#beginPart();
    this.#muted.push(signature);
    this.#markMuted(signature);
  }

  /** A process that has recorded no call gets no file for its samples. */
  sample({ rootId, start, duration, observed, frames }: Sample): void {
    const { spool } = this;
    if (spool.part === 0 || !spool.admits()) return;
    if (spool.isPartDue) this.#beginPart();
    const ids = frames.map((frame) => this.#frames.get(frame) ?? this.#nameFrame(frame));
    const bytes = this.#bytes;
    let offset = this.#offset();
    bytes[offset] = SAMPLE;
    offset = putNumber(bytes, offset + 1, rootId);
    offset = putSigned(bytes, offset, ticksOf(start) - this.#ticks);
    for (const number of [ticksOf(duration), ticksOf(observed), ids.length, ...ids])
      offset = putNumber(bytes, offset, number);
    this.#state[LENGTH] = offset;
  }

  /** To be called a few times a second. `isWaiting` notes the time, so that a kill cannot hide how long a call has run. */
  tick(time: number, isWaiting: boolean = false): void {
    this.#place();
    if (isWaiting || this.#origin !== this.#readOrigin()) this.#noteClock(time);
    this.spool.tick();
  }

  stop(time: number): void {
    this.#place();
    this.#unplaced = undefined;
    this.#noteClock(time);
    this.spool.stop();
  }

  /** Where the next record goes, with room for the longest. */
  #offset(): number {
    if (this.#state[LENGTH]! > this.spool.limit) this.spool.save();
    return this.#state[LENGTH]!;
  }

  #beginPart(): void {
    const { spool } = this;
    if (spool.part > 0) {
      this.#place();
      this.#unplaced = undefined;
    }
    this.#origin = this.#readOrigin();
    const header: format.Header = {
      recording: spool.recording,
      part: spool.part + 1,
      ...this.#process,
      origin: this.#origin,
      ticks: this.#ticks,
      lastId: this.#lastId,
    };
    spool.beginPart(`${format.MAGIC} ${format.VERSION}\n${toJson(header)}\n`);
    this.#frames.clear();
    this.#labels.clear();
    for (const signature of this.#muted) this.#markMuted(signature);
  }

  #markMuted(signature: WrittenMethod): void {
    const id = this.#subjectOf({ signature, details: undefined });
    const offset = this.#offset();
    this.#bytes[offset] = MUTED;
    this.#state[LENGTH] = putNumber(this.#bytes, offset + 1, id);
  }

  #nameFrame(frame: Frame): number {
    const id = this.#frames.size;
    const json = toJson({
      ...frame,
      name: frame.name.slice(0, MAX_NAME_LENGTH),
      file: frame.file.slice(-MAX_NAME_LENGTH),
    });
    this.#define(FRAME, id, json);
    this.#frames.set(frame, id);
    return id;
  }

  /** Says again that a call and its ancestors are running, since the file with their beginnings may go. */
  #resume(call: WrittenCall, depth: number): void {
    const { signature, parent } = call;
    const { part } = this.spool;
    if (call.part === 0 || call.part === part) return;
    if (parent !== undefined && depth < MAX_RESUMED_DEPTH) this.#resume(parent, depth + 1);
    const subject = this.#subjectOf(call);
    const bytes = this.#bytes;
    let offset = this.#offset();
    bytes[offset] = signature === undefined ? RESUME_NODE : RESUME;
    offset = putNumber(bytes, offset + 1, this.#lastId - call.id);
    offset = this.#putSubject(offset, subject, call);
    offset = putNumber(bytes, offset, parent === undefined || parent.id === 0 ? 0 : call.id - parent.id);
    this.#state[LENGTH] = putSigned(bytes, offset, ticksOf(call.start) - this.#ticks);
    call.part = part;
  }

  /** The id of a function or of a node's label, which this file has named by then. */
  #subjectOf({ signature, details }: Pick<WrittenCall, 'signature' | 'details'>): number {
    if (signature === undefined)
      return this.#labels.idOf(details!) ?? this.#labels.add(details!, (id, json) => this.#define(LABEL, id, json));
    if (this.#named[signature.id] !== this.spool.part) this.#name(signature);
    return signature.id;
  }

  #putSubject(offset: number, subject: number, { details }: WrittenCall): number {
    const end = putNumber(this.#bytes, offset, subject);
    return details === undefined ? end : putDetails(this.#bytes, end, details, true);
  }

  #describeNode(call: WrittenCall): void {
    const bytes = this.#bytes;
    const label = this.#subjectOf(call);
    const offset = this.#offset();
    bytes[offset] = DETAILS;
    const end = putNumber(bytes, putNumber(bytes, offset + 1, this.#lastId - call.id), label);
    this.#state[LENGTH] = putDetails(bytes, end, call.details!, call.details!.kind !== 'request');
  }

  /** Writes a record that gives an id its meaning. */
  #define(tag: number, id: number, json: string): void {
    const offset = this.#offset();
    this.#bytes[offset] = tag;
    this.#state[LENGTH] = putJson(this.#bytes, putNumber(this.#bytes, offset + 1, id), json);
  }

  #markLater(call: WrittenCall, kind: LaterKind): void {
    const bytes = this.#bytes;
    const offset = this.#offset();
    bytes[offset] = LATER;
    this.#state[LENGTH] = putNumber(
      bytes,
      putNumber(bytes, offset + 1, this.#lastId - call.id),
      LATER_KINDS.indexOf(kind),
    );
  }

  #name(signature: WrittenMethod): void {
    this.#describe(signature, this.#unplaced === undefined);
    this.#unplaced?.push(signature);
    while (this.#named.length < signature.id) this.#named.push(0);
    this.#named[signature.id] = this.spool.part;
  }

  #place(): void {
    for (const signature of this.#unplaced?.splice(0) ?? []) this.#describe(signature, true);
  }

  #describe(signature: WrittenMethod, isPlaced: boolean): void {
    const name = signature.fullName.slice(0, MAX_NAME_LENGTH);
    const method: format.MethodRecord = { name, ...(isPlaced && placeOf(signature)) };
    this.#define(METHOD, signature.id, toJson(method));
  }

  #noteClock(time: number): void {
    if (this.spool.part === 0) return;
    const origin = this.#readOrigin();
    const ticks = ticksOf(time);
    const offset = this.#offset();
    this.#bytes[offset] = CLOCK;
    this.#state[LENGTH] = putJson(this.#bytes, putSigned(this.#bytes, offset + 1, ticks - this.#ticks), `${origin}`);
    this.#ticks = ticks;
    this.#origin = origin;
  }
}
