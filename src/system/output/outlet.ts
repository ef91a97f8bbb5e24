// Gets lines to a reader that may be slow or stuck: whole, between the app's own, and without holding up the app.
import channels = require('node:diagnostics_channel');
import threads = require('node:worker_threads');
import { now } from '../clock.js';
import { withoutAdvice } from '../guard.js';
import { setTimeout } from '../intrinsics.js';
import { AppStreams, type StreamName } from './app-streams.js';
import { Backlog, CAPACITY, NEWLINE } from './backlog.js';
import { type Destination, PIPE_PIECE } from './destination.js';
import { runAroundExit } from './exit-listener.js';

const { wait } = Atomics;

const MAX_RETRY_MS = 100;
/** A full reader is also tried again after so many new bytes, or a flood could fill the backlog between two tries. */
const RETRY_BYTES = 1 << 15;
/** A line that is half written is waited for, since the app's next would begin in the middle of it. */
const HALF_LINE_MS = 50;
/** After such a wait, nothing is written for this many times its length, so that the app keeps most of its time. */
const WAIT_SPACING = 4;
/** After this long, the app's unfinished line is taken for a prompt or a progress bar. */
const OPEN_LINE_MS = 1000;
/** At exit, a reader that takes nothing for this long is stuck. */
const EXIT_PATIENCE_MS = 2000;
const LINE_BREAK = Buffer.of(NEWLINE);

export interface Outlet {
  /** Takes whole lines. */
  write(text: string, isMessage?: boolean): void;
}

export interface OutletOptions {
  /** The same in every thread. */
  readonly name: string;
  readonly open: () => Destination;
  /** The app's streams that lead to the same reader. */
  readonly streams: readonly StreamName[];
  readonly onDropped: (lines: number) => void;
  readonly onError?: (error: unknown) => void;
}

/** Only the main thread knows what the app is writing, so a worker hands its lines to that thread's outlet. */
export function createOutlet(options: OutletOptions): Outlet {
  const key = `heddle.output ${options.name}`;
  const inherited = threads.isMainThread ? undefined : (threads.getEnvironmentData(key) as SharedArrayBuffer);
  const backlog = new Backlog(inherited);
  const pump = inherited ? undefined : withoutAdvice(() => new Pump(backlog, options));
  // A file keeps nobody waiting, so a worker need not depend on the main thread for it.
  if (threads.isMainThread && !pump?.destination.isFile) threads.setEnvironmentData(key, backlog.memory);
  return {
    write(text, isMessage = false) {
      backlog.push(Buffer.from(text), isMessage);
      if (pump) pump.run();
      else backlog.announce();
    },
  };
}

export function sleep(milliseconds: number): void {
  wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function isExiting(): boolean {
  return (process as { _exiting?: boolean })._exiting === true;
}

/** Moves lines from a backlog to its destination. */
class Pump {
  readonly #backlog: Backlog;
  readonly #options: OutletOptions;
  readonly destination: Destination;
  readonly #app: AppStreams;
  #isRunning = false;
  #isScheduled = false;
  #retryAt = 0;
  #retryAtSize = 0;
  /** After a wait for the reader, the app runs undisturbed until then. */
  #pausedUntil = 0;
  #lastWrite = -Infinity;
  #isHalfWritten = false;
  #exitPatience = EXIT_PATIENCE_MS;
  #longestWait = 0;

  constructor(backlog: Backlog, options: OutletOptions) {
    this.#backlog = backlog;
    this.#options = options;
    this.destination = options.open();
    const streams = threads.isMainThread ? options.streams : [];
    this.#app = new AppStreams(streams, { stalled: this.#noteStall, lineEnded: this.#retry });
    if (!threads.isMainThread) return;
    const listen = (): void => {
      channels.unsubscribe('worker_threads', listen);
      this.#runAtExit();
      backlog.listen(this.run);
    };
    channels.subscribe('worker_threads', listen);
  }

  readonly run = (): void => {
    if (this.#isRunning) return;
    this.#isRunning = true;
    try {
      if (isExiting()) this.#finish();
      else if (!this.#isDue() || !this.#flush()) this.#runLater();
    } finally {
      this.#isRunning = false;
    }
  };

  #isDue(): boolean {
    const time = now();
    return time >= this.#retryAt || (time >= this.#pausedUntil && this.#backlog.size >= this.#retryAtSize);
  }

  /** Writes what the reader has room for, and tells whether that was all. */
  #flush(): boolean {
    if (this.#backlog.size === 0 || this.#attempt(() => this.#isOurTurn() && this.#sendBacklog(0))) {
      this.#reportDropped();
      if (this.#backlog.size === 0) return true;
    }
    const time = now();
    this.#retryAt = Math.max(this.#pausedUntil, time + Math.min((time - this.#lastWrite) / 4, MAX_RETRY_MS));
    this.#retryAtSize = this.#backlog.size + RETRY_BYTES;
    return false;
  }

  /** The app goes first, until the backlog is half full: it may be in a loop that gives Node no turn to write. */
  #isOurTurn(): boolean {
    if (this.#backlog.size > CAPACITY / 2) return !this.#app.isCutOff;
    const { isWriting, openLineStart = -Infinity } = this.#app;
    return !isWriting && now() - openLineStart >= OPEN_LINE_MS;
  }

  readonly #retry = (): void => {
    this.#retryAt = 0;
    if (this.#backlog.size > 0) this.run();
  };

  #runLater(): void {
    if (this.#isScheduled) return;
    const retry = (): void => {
      this.#isScheduled = false;
      this.#retry();
    };
    withoutAdvice(() => setTimeout(retry, Math.max(1, this.#retryAt - now())).unref());
    this.#isScheduled = true;
    this.#runAtExit();
  }

  #runAtExit(): void {
    withoutAdvice(() => runAroundExit(this.run));
  }

  /** A write of the app's has to wait, which is Heddle's doing only if it has written too. */
  readonly #noteStall = (): void => {
    if (this.#lastWrite !== -Infinity) this.#runAtExit();
  };

  /** At exit a reader is waited for, as long as it reads. */
  #finish(): void {
    this.#longestWait = 0;
    if (!this.#attempt(() => this.#sendDisplaced() && this.#sendBacklog(this.#exitPatience))) {
      this.#exitPatience = 0;
      this.#backlog.dropAll();
    }
    this.#reportDropped();
    // Node has yet to print an uncaught error, and gives up if there is no room.
    if (this.#exitPatience > 0 && this.#longestWait > 0) sleep(2 * this.#longestWait);
  }

  /** Node drops the app's waiting writes at exit, and they may be waiting only because Heddle filled the pipe. */
  #sendDisplaced(): boolean {
    if (this.#lastWrite === -Infinity && this.#backlog.size === 0) return true;
    const bytes = this.#app.takeUnsent();
    if (bytes.length === 0) return true;
    const sent = this.#send(bytes, this.#exitPatience, PIPE_PIECE);
    this.#app.openLineStart = bytes[sent - 1] === NEWLINE ? undefined : now();
    return sent === bytes.length;
  }

  #reportDropped(): void {
    const dropped = this.#backlog.takeDropped();
    if (dropped === 0) return;
    // The report may come back to this outlet.
    this.#options.onDropped(dropped);
    if (this.#backlog.size > 0) this.#attempt(() => this.#sendBacklog(isExiting() ? this.#exitPatience : 0));
  }

  #attempt(send: () => boolean): boolean {
    try {
      const isDone = send();
      if (isDone) this.destination.rest?.(false);
      return isDone;
    } catch (error) {
      // Without a code it is the app's stack that ran out.
      if ((error as NodeJS.ErrnoException).code === undefined) return false;
      this.#backlog.dropAll();
      this.destination.rest?.(true);
      this.#options.onError?.(error);
      return false;
    }
  }

  /** Leaves what workers add meanwhile, or there might be no end. */
  #sendBacklog(patience: number): boolean {
    for (let left = this.#backlog.size; left > 0;) {
      if (this.#app.openLineStart !== undefined && this.#send(LINE_BREAK, patience) === 0) return false;
      this.#app.openLineStart = undefined;
      const lines = this.#backlog.peek(PIPE_PIECE);
      const sent = this.#send(lines, patience);
      if (sent === 0) return false;
      const start = now();
      const isCut = sent < lines.length && patience === 0 && !this.#isHalfWritten;
      const total = isCut ? sent + this.#send(lines.subarray(sent), HALF_LINE_MS) : sent;
      this.#backlog.remove(total);
      left -= total;
      if (isCut) this.#retryAt = this.#pausedUntil = now() + WAIT_SPACING * (now() - start);
      // The rest follows on a line of its own, where that is the only way to keep the app's next line whole.
      this.#isHalfWritten = total < lines.length && lines[total - 1] !== NEWLINE && this.#send(LINE_BREAK, 0) === 0;
      if (isCut || total < lines.length) return this.#backlog.size === 0;
    }
    return true;
  }

  /** Gives the number of bytes written when all are, or when the reader has taken none for `patience`. */
  #send(bytes: Buffer, patience: number, piece: number = this.destination.piece): number {
    let sent = 0;
    let waitingSince = Infinity;
    while (sent < bytes.length) {
      try {
        sent += this.destination.write(bytes.subarray(sent, sent + piece));
        this.#lastWrite = now();
        this.#longestWait = Math.max(this.#longestWait, this.#lastWrite - waitingSince);
        waitingSince = Infinity;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
        waitingSince = Math.min(waitingSince, now());
        if (now() - waitingSince >= patience) break;
        sleep(0.5);
      }
    }
    return sent;
  }
}
