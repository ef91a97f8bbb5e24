/// <reference lib="es2024.sharedmemory" />
// The lines that a reader has yet to take, in a ring of shared memory. Any thread adds to it, and one takes from it.
import { setTimeout, whenSettled } from '../intrinsics.js';
import { locked } from '../lock.js';

const { add, exchange, load, notify, store, waitAsync } = Atomics;

export const CAPACITY = 1 << 24;
export const NEWLINE = 10;
/** The last of the room is for messages, so that a flood of log lines hides no warning. */
const RESERVE = 1 << 16;
const GROWTH = 1 << 16;
const LOCK_PATIENCE_MS = 250;

// The cells of the state. Cell 0 is the lock.
const START = 1;
const SIZE = 2;
const DROPPED = 3;
const HAS_NEWS = 4;
const STATE_BYTES = 32;

function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) count++;
  return count;
}

export class Backlog {
  readonly memory: SharedArrayBuffer;
  readonly #state: Int32Array;
  #ring: Uint8Array = new Uint8Array(0);

  constructor(memory = new SharedArrayBuffer(STATE_BYTES, { maxByteLength: STATE_BYTES + CAPACITY })) {
    this.memory = memory;
    this.#state = new Int32Array(memory, 0, STATE_BYTES / 4);
  }

  get size(): number {
    return load(this.#state, SIZE);
  }

  /** Once lines have been dropped, so are the next until the backlog is empty. That leaves one gap, not many. */
  push(lines: Buffer, isMessage: boolean): void {
    const state = this.#state;
    locked(state, LOCK_PATIENCE_MS, () => {
      const size = state[SIZE]!;
      const room = isMessage ? CAPACITY : state[DROPPED]! > 0 && size > 0 ? 0 : CAPACITY - RESERVE;
      if (size + lines.length > room) return void add(state, DROPPED, countLines(lines));
      const end = (state[START]! + size) % CAPACITY;
      const ring = this.#ringUpTo(end + lines.length);
      ring.set(lines.subarray(0, CAPACITY - end), end);
      if (end + lines.length > CAPACITY) ring.set(lines.subarray(CAPACITY - end));
      store(state, SIZE, size + lines.length);
    });
  }

  /** The first lines that fit in so many bytes, or the first line alone if it is longer. */
  peek(maxBytes: number): Buffer {
    const { size } = this;
    let bytes = this.#copy(Math.min(maxBytes, size));
    let end = bytes.lastIndexOf(NEWLINE) + 1;
    while (end === 0 && bytes.length < size) {
      bytes = this.#copy(Math.min(2 * bytes.length, size));
      end = bytes.indexOf(NEWLINE) + 1;
    }
    return end === 0 ? bytes : bytes.subarray(0, end);
  }

  remove(length: number): void {
    const state = this.#state;
    locked(state, LOCK_PATIENCE_MS, () => {
      const size = state[SIZE]! - length;
      // Starting afresh keeps the memory small while the reader keeps up.
      state[START] = size === 0 ? 0 : (state[START]! + length) % CAPACITY;
      store(state, SIZE, size);
    });
  }

  dropAll(): void {
    const bytes = this.#copy(this.size);
    add(this.#state, DROPPED, countLines(bytes));
    this.remove(bytes.length);
  }

  /** How many lines have been dropped since this was last asked. */
  takeDropped(): number {
    return exchange(this.#state, DROPPED, 0);
  }

  /** For a thread that has added lines and cannot write them. */
  announce(): void {
    if (exchange(this.#state, HAS_NEWS, 1) === 0) notify(this.#state, HAS_NEWS);
  }

  /** Calls the listener after each `announce`. Listening does not keep the process alive. */
  listen(listener: () => void): void {
    const hear = (): void => {
      this.listen(listener);
      listener();
    };
    store(this.#state, HAS_NEWS, 0);
    const news = waitAsync(this.#state, HAS_NEWS, 0);
    if (news.async) void whenSettled(news.value, hear);
    else setTimeout(hear, 0).unref();
  }

  #copy(length: number): Buffer {
    const start = this.#state[START]!;
    const ring = this.#ringUpTo(start + length);
    const bytes = Buffer.allocUnsafe(length);
    bytes.set(ring.subarray(start, start + length));
    if (start + length > CAPACITY) bytes.set(ring.subarray(0, start + length - CAPACITY), CAPACITY - start);
    return bytes;
  }

  #ringUpTo(end: number): Uint8Array {
    if (this.#ring.length >= Math.min(end, CAPACITY)) return this.#ring;
    const length = Math.min(Math.ceil(end / GROWTH) * GROWTH, CAPACITY);
    if (this.memory.byteLength < STATE_BYTES + length) this.memory.grow(STATE_BYTES + length);
    return (this.#ring = new Uint8Array(this.memory, STATE_BYTES, length));
  }
}
