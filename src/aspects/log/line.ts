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
}

/** Gives the text of a line, with its line break. */
export type LineFormat = (line: LogLine) => string;
