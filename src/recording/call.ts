import type { Json } from '../aspects/values/json.js';
import type { Coverage } from './coverage.js';

/** One object for each method of a thread. Its place may be filled in after its first calls. */
export interface RecordedMethod {
  readonly name: string;
  file: string;
  line: number;
}

/** Times are milliseconds on the thread's steady clock. Values are JSON, to be read with the functions below. */
export interface RecordedCall extends Coverage {
  /** Counts up within its thread. */
  readonly id: number;
  /** 0 for a root, and for a call whose parent is in a file that is gone. */
  readonly parentId: number;
  /** The parent, if it was running when this call began. Dropped after this call's end. */
  parent: RecordedCall | undefined;
  readonly method: RecordedMethod;
  /** Add it to a time for epoch milliseconds. */
  readonly origin: number;
  readonly start: number;
  /** Later than `start` where the call began in a file that is gone. */
  readonly seenFrom: number;
  readonly args: string | undefined;
  /** For a call that never finished, the end of its thread's recording. */
  end: number;
  self: number;
  state: 'running' | 'returned' | 'failed' | 'unfinished';
  /** The result, or the error. */
  outcome: string | undefined;
}

export interface RecordedError {
  readonly name: string;
  readonly message: string;
}

const UNREADABLE = '[Unreadable]';
const MAX_NESTING = 100;

function isShallow(value: Json, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return depth < MAX_NESTING && Object.values(value).every((each) => isShallow(each, depth + 1));
}

export function parseJson(text: string): Json {
  try {
    const value = JSON.parse(text) as Json;
    return text.length < MAX_NESTING || isShallow(value, 0) ? value : UNREADABLE;
  } catch {
    return UNREADABLE;
  }
}

export function parseArgs(args: string): Json[] {
  const value = parseJson(args);
  return Array.isArray(value) ? value : [value];
}

export function parseError(outcome: string | undefined): RecordedError {
  const { name, message } = (parseJson(outcome ?? '') ?? {}) as Partial<RecordedError>;
  return { name: typeof name === 'string' ? name : 'Error', message: typeof message === 'string' ? message : '' };
}
