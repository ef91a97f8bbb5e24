import type { Caller } from '../../recording/details.js';
import { shortPath } from '../../system/short-path.js';
import type { ErrorSnapshot, Json } from '../../values/json.js';

/** What the log says of one finished call. */
export interface LogLine {
  readonly name: string;
  /** Epoch milliseconds. */
  readonly start: number;
  readonly duration: number;
  /** How many logged calls were on the stack when this one began. */
  readonly depth: number;
  readonly args: Json[];
  /** Missing where the call threw, or returned `undefined`. */
  readonly result: Json | undefined;
  readonly error: ErrorSnapshot | undefined;
  /** With the option `stack`, innermost first. */
  readonly callers: readonly Caller[] | undefined;
}

/** Gives the text of a line, with its line break. */
export type LineFormat = (line: LogLine) => string;

/** Takes the finished calls. None of its functions throws. */
export interface Sink {
  start(): void;
  /** Whether the code that runs now was set off by a line. */
  isOwnWork?(): boolean;
  write(line: LogLine): void;
  stop(): unknown;
}

/** `web.Checkout.pay (src/web/checkout.js:14)` */
export function formatCaller({ name, file, line }: Caller): string {
  return `${name} (${shortPath(file)}:${line})`;
}
