// Watches what the app writes to `process.stdout` and `process.stderr`, so that Heddle's lines can go between its own.
import { now } from '../clock.js';
import { type AnyFunction, apply, defineProperty, getOwnPropertyDescriptor, getPrototypeOf } from '../intrinsics.js';
import { NEWLINE } from './backlog.js';

export type StreamName = 'stdout' | 'stderr';
export const DESCRIPTORS: Readonly<Record<StreamName, number>> = { stdout: 1, stderr: 2 };

interface Write {
  readonly chunk: string | Uint8Array;
  readonly encoding: BufferEncoding;
}

interface Stream {
  readonly fd?: number;
  readonly _isStdio?: boolean;
  readonly _handle?: { readonly writeQueueSize?: number } | null;
  /** The writes that wait for the current one. */
  readonly writableBuffer?: readonly Write[];
}

interface Progress {
  /** What Node has been given and has not finished writing. */
  current: readonly Write[];
  /** The size of `current`, if that is whole lines. While all of it is unsent, no line has been cut off. */
  unbegunBytes?: number | undefined;
  /** How many items of `writableBuffer` have been taken, or nothing before `takeUnsent`. */
  taken?: number;
}

function unsentBytes(stream: Stream): number {
  return stream._handle?.writeQueueSize ?? 0;
}

function sizeOf(writes: readonly Write[]): number {
  return writes.reduce((sum, { chunk, encoding }) => sum + Buffer.byteLength(chunk, encoding), 0);
}

function bytesOf(writes: readonly Write[]): Buffer {
  return Buffer.concat(
    writes.map(({ chunk, encoding }) => (typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk)),
  );
}

export interface AppListener {
  /** A write has to wait for the reader. */
  stalled(): void;
  /** A line that was written in pieces has ended. */
  lineEnded(): void;
}

export class AppStreams {
  /** If the last thing that the app wrote lacks its line break, when that line began. */
  openLineStart: number | undefined;
  readonly #streams = new Map<Stream, Progress>();
  readonly #listener: AppListener;

  constructor(names: readonly StreamName[], listener: AppListener) {
    this.#listener = listener;
    for (const name of names) this.#find(name);
  }

  /** Whether Node holds a write that the reader has taken only a part of, or none. */
  get isWriting(): boolean {
    for (const [stream, { taken }] of this.#streams) if (taken === undefined && unsentBytes(stream) > 0) return true;
    return false;
  }

  /** Whether such a write may have been cut off in the middle of a line. */
  get isCutOff(): boolean {
    return [...this.#streams].some(([stream, { unbegunBytes }]) => ![0, unbegunBytes].includes(unsentBytes(stream)));
  }

  /** At exit, when Node writes no more: what it still holds. */
  takeUnsent(): Buffer {
    const parts: Buffer[] = [];
    for (const [stream, progress] of this.#streams) {
      if (unsentBytes(stream) === 0) continue;
      const waiting = stream.writableBuffer ?? [];
      parts.push(bytesOf(progress.current).subarray(-unsentBytes(stream)), bytesOf(waiting.slice(progress.taken)));
      progress.current = [];
      progress.taken = waiting.length;
    }
    return Buffer.concat(parts);
  }

  /** Reading `process.stderr` would create the stream, and make its descriptor non-blocking. */
  #find(name: StreamName): void {
    const { _getActiveHandles: handles } = process as { _getActiveHandles?: () => Stream[] };
    const existing = handles?.().find((handle) => handle._isStdio && handle.fd === DESCRIPTORS[name]);
    if (existing) return void this.#watch(existing);
    const create = getOwnPropertyDescriptor(process, name)?.get as (() => Stream) | undefined;
    if (create) defineProperty(process, name, { get: () => this.#watch(apply(create, process, [])) });
  }

  #watch(stream: Stream): Stream {
    if (this.#streams.has(stream)) return stream;
    const progress: Progress = { current: [] };
    this.#streams.set(stream, progress);
    if (unsentBytes(stream) > 0) this.openLineStart ??= now();
    after(stream, '_write', (chunk, encoding) => this.#note(stream, progress, [{ chunk, encoding } as Write]));
    after(stream, '_writev', (writes) => this.#note(stream, progress, writes as Write[]));
    return stream;
  }

  #note(stream: Stream, progress: Progress, writes: readonly Write[]): void {
    const wasOpen = this.openLineStart !== undefined;
    for (const { chunk } of writes) {
      const lineStart = (typeof chunk === 'string' ? chunk.lastIndexOf('\n') : chunk.lastIndexOf(NEWLINE)) + 1;
      if (lineStart > 0) this.openLineStart = undefined;
      if (lineStart < chunk.length) this.openLineStart ??= now();
    }
    progress.current = unsentBytes(stream) > 0 ? writes : [];
    const isWholeLines = !wasOpen && this.openLineStart === undefined;
    progress.unbegunBytes = isWholeLines ? sizeOf(progress.current) : undefined;
    if (progress.current.length > 0) this.#listener.stalled();
    else if (wasOpen && this.openLineStart === undefined) this.#listener.lineEnded();
  }
}

function after(stream: Stream, name: string, listener: (first: unknown, second: unknown) => void): void {
  if (typeof (stream as Record<string, unknown>)[name] !== 'function') return;
  const own = getOwnPropertyDescriptor(stream, name)?.value as AnyFunction | undefined;
  function value(this: unknown, ...args: unknown[]): unknown {
    const result = apply(own ?? (getPrototypeOf(stream) as Record<string, AnyFunction>)[name]!, this, args);
    try {
      listener(args[0], args[1]);
    } catch {
      // The app has used up the stack. Its write is done all the same.
    }
    return result;
  }
  defineProperty(stream, name, { value, writable: true, configurable: true });
}
