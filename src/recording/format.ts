// The constants of a recording's files. docs/recording-format.md describes the whole.

export const MAGIC = 'heddle-recording';
export const VERSION = 2;
/** The reader takes every version from this one up. */
export const FIRST_VERSION = 1;
export const EXTENSION = '.heddle';

/** Times are whole ticks of 10 ns. */
export const TICKS_PER_MS = 100_000;
/** No header, and no text within a record, is longer. */
export const MAX_TEXT_BYTES = 1 << 15;
/** No record is longer: a tag, eight numbers and a text. */
export const MAX_RECORD_BYTES = MAX_TEXT_BYTES + 128;

/** The first byte of each kind of record. */
export const BEGIN = 1;
export const BEGIN_WITH_ARGS = 2;
export const RETURN = 3;
export const RETURN_WITH_RESULT = 4;
export const THROW = 5;
export const METHOD = 6;
export const RESUME = 7;
export const CLOCK = 8;
export const BEGIN_NODE = 9;
export const DETAILS = 10;
export const RESUME_NODE = 11;
export const LATER = 12;
export const MUTED = 13;
export const FRAME = 14;
export const SAMPLE = 15;
export const LABEL = 16;

/** How a call's work goes on after its end. A record holds the index. */
export const LATER_KINDS = ['thenable', 'iterator', 'observable', 'stream', 'callback', 'promise'] as const;

/** The second line of a file. */
export interface Header {
  /** Names one thread's recording, of which this file is a part. */
  readonly recording: string;
  /** Counted from 1. */
  readonly part: number;
  readonly pid: number;
  readonly thread: number;
  readonly script: string;
  readonly cwd: string;
  /** The epoch milliseconds of tick 0. */
  readonly origin: number;
  /** The time and the call id that the first record counts from. */
  readonly ticks: number;
  readonly lastId: number;
}

export interface MethodRecord {
  readonly name: string;
  readonly file?: string;
  readonly line?: number;
}
