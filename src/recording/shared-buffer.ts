// Records wait in memory that two threads share, so that the watchdog can save them while the app's thread hangs.
import { writeSync } from '../system/intrinsics.js';
import { locked } from '../system/lock.js';

const { add, load, notify, store, wait } = Atomics;

// The cells of the state. Cell 0 is the lock.
/** How many bytes are whole records. */
export const LENGTH = 1;
/** How many of those are in the file already. */
const SAVED = 2;
const DESCRIPTOR = 3;
/** How often the buffer has been emptied. */
const ROUND = 4;
const DISMISSED = 5;

export const CLOSED = -1;

const STATE_BYTES = 32;
const LOCK_PATIENCE_MS = 5000;
/** A record is saved within two of these. */
const WATCH_MS = 300;

export interface SharedBuffer {
  readonly memory: SharedArrayBuffer;
  readonly state: Int32Array;
  readonly bytes: Buffer;
}

export function viewSharedBuffer(memory: SharedArrayBuffer): SharedBuffer {
  return { memory, state: new Int32Array(memory, 0, STATE_BYTES / 4), bytes: Buffer.from(memory, STATE_BYTES) };
}

export function createSharedBuffer(capacity: number): SharedBuffer {
  return viewSharedBuffer(new SharedArrayBuffer(STATE_BYTES + capacity));
}

function save({ state, bytes }: SharedBuffer, length: number): void {
  while (state[SAVED]! < length) {
    state[SAVED]! += writeSync(state[DESCRIPTOR]!, bytes, state[SAVED], length - state[SAVED]!);
  }
}

/** For the thread that fills the buffer: saves all of it, and empties it. */
export function drain(buffer: SharedBuffer): void {
  const { state } = buffer;
  locked(state, LOCK_PATIENCE_MS, () => {
    save(buffer, state[LENGTH]!);
    state[LENGTH] = state[SAVED] = 0;
    add(state, ROUND, 1);
  });
}

/** Empties the buffer, and gives what was not saved. */
export function takeUnsaved({ state, bytes }: SharedBuffer): Buffer {
  return locked(state, LOCK_PATIENCE_MS, () => {
    const unsaved = Buffer.from(bytes.subarray(state[SAVED], state[LENGTH]));
    state[LENGTH] = state[SAVED] = 0;
    add(state, ROUND, 1);
    return unsaved;
  });
}

/** Once this returns, the watchdog has let go of the earlier descriptor, whose number the app may get next. */
export function setDescriptor({ state }: SharedBuffer, descriptor: number): void {
  locked(state, LOCK_PATIENCE_MS, () => store(state, DESCRIPTOR, descriptor));
}

/** For the watchdog: until it is dismissed, saves whatever has waited too long. */
export function watch(buffer: SharedBuffer): void {
  const { state } = buffer;
  for (;;) {
    const round = load(state, ROUND);
    const length = load(state, LENGTH);
    if (wait(state, DISMISSED, 0, WATCH_MS) !== 'timed-out') return;
    try {
      locked(state, LOCK_PATIENCE_MS, () => {
        if (state[ROUND] === round && !state[DISMISSED] && state[DESCRIPTOR] !== CLOSED) save(buffer, length);
      });
    } catch {
      // The app's thread meets the same failure, and deals with it.
    }
  }
}

/** Once this returns, the watchdog writes no more. */
export function dismissWatchdog(buffer: SharedBuffer): void {
  locked(buffer.state, LOCK_PATIENCE_MS, () => store(buffer.state, DISMISSED, 1));
  notify(buffer.state, DISMISSED);
}
