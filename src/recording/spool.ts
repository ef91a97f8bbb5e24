import fs = require('node:fs');
import path = require('node:path');
import workerThreads = require('node:worker_threads');
import { closeSync, fstatSync, openSync } from '../system/intrinsics.js';
import { causeOf, sayOnce } from '../system/messages.js';
import { createPart, newRecordingName, prune } from './folder.js';
import { MAX_RECORD_BYTES } from './format.js';
import { DESCRIPTOR, LENGTH, createSharedBuffer, dismissWatchdog, drain } from './shared-buffer.js';

const { Worker } = workerThreads;
const WATCHDOG = path.join(__dirname, 'watchdog.js');
const APPEND = fs.constants.O_WRONLY | fs.constants.O_APPEND;

const BUFFER_BYTES = 1 << 17;
/** `maxSize` is split into this many files, so a deletion costs little of what is kept. */
const PARTS = 8;
const MIN_PART_BYTES = 1024;
/** An app that makes no more records than this between two ticks needs no buffering, and so no watchdog. */
const DIRECT_WRITES = 500;
const CLOSED = -1;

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
  #file = '';
  #descriptor = CLOSED;
  #bytesLeft = 0;
  #bytesSincePruning = 0;
  #mode: 'direct' | 'buffered' | 'stopped' = 'direct';
  #directWrites = 0;

  constructor(dir: string, maxSize: number) {
    this.#dir = dir;
    this.#maxSize = maxSize;
    this.#partBytes = Math.max(maxSize / PARTS, MIN_PART_BYTES);
  }

  beginPart(header: string): void {
    this.save();
    const length = this.buffer.bytes.write(header);
    this.#attempt(() => {
      this.close();
      const { file, descriptor } = createPart(this.#dir, this.recording, this.part + 1);
      this.#file = file;
      this.buffer.state[DESCRIPTOR] = this.#descriptor = descriptor;
      this.buffer.state[LENGTH] = length;
      this.#bytesLeft = this.#partBytes;
      this.#bytesSincePruning = Infinity;
      this.isPartDue = false;
      this.part++;
    }, true);
  }

  /** Empties the buffer into the file. */
  save(): void {
    const { state } = this.buffer;
    const length = state[LENGTH]!;
    if (length === 0) return;
    this.#attempt(() => {
      if (this.#descriptor === CLOSED) state[DESCRIPTOR] = this.#descriptor = openSync(this.#file, APPEND);
      drain(this.buffer);
      this.#account(length);
    });
    state[LENGTH] = 0;
    if (this.#mode === 'direct' && ++this.#directWrites > DIRECT_WRITES) this.#startBuffering();
    if (this.hasFailed) this.limit = BUFFER_BYTES;
    else this.limit = this.#mode === 'buffered' ? Math.max(0, Math.min(BUFFER_BYTES, this.#bytesLeft)) : 0;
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
  }

  /** Gives up the descriptor until the next write. */
  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = CLOSED;
    try {
      if (descriptor !== CLOSED) closeSync(descriptor);
    } catch {
      // The descriptor is gone either way.
    }
  }

  #account(bytes: number): void {
    this.#bytesLeft -= bytes;
    if (this.#bytesLeft <= 0) this.isPartDue = true;
    this.#bytesSincePruning += bytes;
    if (this.#bytesSincePruning < this.#partBytes / 4) return;
    this.#bytesSincePruning = 0;
    // The room that is left must last until this thread, and the others, look again.
    prune(this.#dir, this.#maxSize - this.#partBytes * 1.25, this.#file);
  }

  #startBuffering(): void {
    this.#mode = 'buffered';
    try {
      // No flags and no environment, or it would run the app's preloads. Its own pipes leave the app's untouched.
      const options = { workerData: this.buffer.memory, execArgv: [], env: {}, stdout: true, stderr: true };
      new Worker(WATCHDOG, { ...options, name: 'heddle recording' }).on('error', () => {}).unref();
    } catch {
      // Where threads are forbidden, `tick` alone saves the buffer.
    }
  }

  #attempt(action: () => void, isCreating: boolean = false): void {
    if (this.hasFailed) return;
    try {
      action();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Without a code it is the app's stack that ran out, not the disk.
      if (code === undefined) throw error;
      // Files and folders that are deleted under a running app are made anew.
      if (code === 'ENOENT' && !isCreating) this.isPartDue = true;
      else this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    this.hasFailed = true;
    this.isPartDue = false;
    dismissWatchdog(this.buffer);
    this.close();
    sayOnce(`cannot write the recording in ${this.#dir}; the app goes on without it`, causeOf(error));
  }
}
