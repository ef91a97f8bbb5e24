import fs = require('node:fs');
import { now } from '../system/clock.js';
import { isShortage } from '../system/folder.js';
import { closeSync, fstatSync, openSync, setTimeout, writeSync } from '../system/intrinsics.js';
import { causeOf, say, sayOnce } from '../system/messages.js';
import { ownFile } from '../system/own-files.js';
import { startOwnThread } from '../system/own-thread.js';
import { counted } from '../system/units.js';
import { createPart, newRecordingName, prune } from './folder.js';
import { MAX_RECORD_BYTES } from './format.js';
import {
  CLOSED,
  LENGTH,
  createSharedBuffer,
  dismissWatchdog,
  drain,
  setDescriptor,
  takeUnsaved,
} from './shared-buffer.js';

const WATCHDOG = ownFile('dist/recording/watchdog.js');
const APPEND = fs.constants.O_WRONLY | fs.constants.O_APPEND;

const BUFFER_BYTES = 1 << 17;
/** `maxSize` is split into this many files, so a deletion costs little of what is kept. */
const PARTS = 8;
const MIN_PART_BYTES = 1024;
/** An app that makes no more records than this between two ticks needs no buffering, and so no watchdog. */
const DIRECT_WRITES = 500;
/** With this much waiting in memory, new calls are left out. Those that are running still get their ends. */
const MAX_HELD_BYTES = 1 << 23;
const RETRY_MS = 100;
const WATCHDOG_RETRY_MS = 1000;

/** Gets a thread's bytes to disk: when to write, into which file, and what to do when that fails. */
export class Spool {
  readonly buffer = createSharedBuffer(BUFFER_BYTES + MAX_RECORD_BYTES);
  readonly recording = newRecordingName();
  part = 0;
  /** When the buffer holds more bytes than this, `save` is due. */
  limit = 0;
  /** Whether the next call must go into a new file. */
  isPartDue = true;
  hasFailed = false;

  readonly #dir: string;
  readonly #maxSize: number;
  readonly #partBytes: number;
  /** Nothing until the present part's file has been created. */
  #file: string | undefined;
  #descriptor: number = CLOSED;
  #bytesLeft = 0;
  #bytesSincePruning = 0;
  #mode: 'direct' | 'buffered' | 'stopped' = 'direct';
  #directWrites = 0;
  /** Whether descriptors or disk space have run out. */
  #isShort = false;
  #retryAt = 0;
  readonly #held: Buffer[] = [];
  #heldBytes = 0;
  #droppedCalls = 0;

  constructor(dir: string, maxSize: number) {
    this.#dir = dir;
    this.#maxSize = maxSize;
    this.#partBytes = Math.max(maxSize / PARTS, MIN_PART_BYTES);
  }

  beginPart(header: string): void {
    this.save();
    // What is held belongs to the present file, so that one grows on.
    if (this.#held.length === 0) {
      this.close();
      this.buffer.state[LENGTH] = this.buffer.bytes.write(header);
      this.#file = undefined;
      this.#bytesLeft = this.#partBytes;
      this.#bytesSincePruning = Infinity;
      this.part++;
    }
    this.isPartDue = false;
    this.save();
  }

  /** Empties the buffer into the file, or during a shortage into memory. */
  save(): void {
    const { state } = this.buffer;
    if (state[LENGTH] === 0 && this.#held.length === 0) return;
    if (this.#held.length === 0 || this.#mode === 'stopped' || now() >= this.#retryAt)
      this.#attempt(() => this.#write());
    if (state[LENGTH]! > 0) this.#hold();
    if (this.#mode === 'direct' && ++this.#directWrites > DIRECT_WRITES) this.#startBuffering();
    if (this.hasFailed || (this.#isShort && this.#mode !== 'stopped')) this.limit = BUFFER_BYTES;
    else this.limit = this.#mode === 'buffered' ? Math.max(0, Math.min(BUFFER_BYTES, this.#bytesLeft)) : 0;
  }

  /** Whether a new call can be recorded. If not, it is counted. */
  admits(): boolean {
    if (this.#heldBytes >= MAX_HELD_BYTES && now() >= this.#retryAt) this.save();
    if (this.#heldBytes < MAX_HELD_BYTES) return true;
    this.#droppedCalls++;
    return false;
  }

  /** To be called a few times a second. */
  tick(): void {
    this.save();
    this.#directWrites = 0;
    this.#attempt(() => {
      // The file may have been deleted, by a person or by another thread's pruning.
      if (this.#descriptor !== CLOSED && fstatSync(this.#descriptor).nlink === 0) this.isPartDue = true;
    });
  }

  /** From now on each record is written at once. */
  stop(): void {
    this.#mode = 'stopped';
    this.limit = 0;
    this.save();
    dismissWatchdog(this.buffer);
    if (this.#held.length > 0)
      say(`the end of the recording in ${this.#dir} is lost, since it still cannot be written`);
  }

  /** Gives up the descriptor until the next write. */
  close(): void {
    const descriptor = this.#descriptor;
    setDescriptor(this.buffer, (this.#descriptor = CLOSED));
    try {
      if (descriptor !== CLOSED) closeSync(descriptor);
    } catch {
      // The descriptor is gone either way.
    }
  }

  #write(): void {
    const bytes = this.#heldBytes + this.buffer.state[LENGTH]!;
    if (this.#descriptor === CLOSED) this.#open();
    if (this.#held.length > 0) this.#writeHeld();
    // Only now, or the watchdog might write ahead of what was held.
    setDescriptor(this.buffer, this.#descriptor);
    drain(this.buffer);
    this.#isShort = false;
    if (this.#droppedCalls > 0) say(`the recording goes on, without ${counted(this.#droppedCalls, 'call')}`);
    this.#droppedCalls = 0;
    this.#account(bytes);
  }

  #open(): void {
    if (this.#file !== undefined) this.#descriptor = openSync(this.#file, APPEND);
    else ({ file: this.#file, descriptor: this.#descriptor } = createPart(this.#dir, this.recording, this.part));
  }

  #writeHeld(): void {
    for (let bytes = this.#held[0]; bytes; bytes = this.#held[0]) {
      const written = writeSync(this.#descriptor, bytes);
      this.#heldBytes -= written;
      if (written < bytes.length) this.#held[0] = bytes.subarray(written);
      else this.#held.shift();
    }
  }

  #hold(): void {
    const bytes = takeUnsaved(this.buffer);
    if (!this.#isShort) return;
    this.#held.push(bytes);
    this.#heldBytes += bytes.length;
  }

  #account(bytes: number): void {
    this.#bytesLeft -= bytes;
    if (this.#bytesLeft <= 0) this.isPartDue = true;
    this.#bytesSincePruning += bytes;
    if (this.#bytesSincePruning < this.#partBytes / 4) return;
    try {
      // The room that is left must last until this thread, and the others, look again.
      prune(this.#dir, this.#maxSize - this.#partBytes * 1.25, this.#file!);
      this.#bytesSincePruning = 0;
    } catch (error) {
      if (!isShortage(error)) throw error;
    }
  }

  #startBuffering(): void {
    this.#mode = 'buffered';
    try {
      startOwnThread(WATCHDOG, 'heddle recording', this.buffer.memory)
        .on('error', (error) => this.#replaceWatchdog(error))
        .unref();
    } catch {
      // Where threads are forbidden, `tick` alone saves the buffer.
    }
  }

  /** After a shortage, which Node names only in the message, the next burst of calls starts another. */
  #replaceWatchdog(error: unknown): void {
    if (!/\bE[MN]FILE\b/.test(causeOf(error))) return;
    setTimeout(() => {
      if (this.#mode === 'buffered') [this.#mode, this.limit] = ['direct', 0];
    }, WATCHDOG_RETRY_MS).unref();
  }

  #attempt(action: () => void): void {
    if (this.hasFailed) return;
    try {
      action();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Without a code it is the app's stack that ran out, not the disk.
      if (code === undefined) throw error;
      this.close();
      this.#isShort = isShortage(error);
      if (this.#isShort) return this.#pause(error);
      this.#heldBytes = this.#held.length = 0;
      // Files and folders that are deleted under a running app are made anew.
      if (code === 'ENOENT' && this.#file !== undefined) this.isPartDue = true;
      else this.#fail(error);
    }
  }

  #pause(error: unknown): void {
    this.#retryAt = now() + RETRY_MS;
    sayOnce(`cannot write the recording in ${this.#dir} for now; it waits in memory`, causeOf(error));
  }

  #fail(error: unknown): void {
    this.hasFailed = true;
    this.isPartDue = false;
    dismissWatchdog(this.buffer);
    sayOnce(`cannot write the recording in ${this.#dir}; the app goes on without it`, causeOf(error));
  }
}
