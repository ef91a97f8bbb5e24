// What `findings.json` holds. Times are milliseconds, and texts are the app's own, to be escaped by whoever shows them.
import type { RouteRow } from './routes.js';

export type FindingKind =
  | 'n+1'
  | 'sequential'
  | 'slow-query'
  | 'slow-http'
  | 'pool-wait'
  | 'cpu'
  | 'blocking'
  | 'error'
  | 'hung';

/** A request, or other root call, that shows a finding. */
export interface Example {
  /** The `name` of a thread of the recording. */
  readonly thread: string;
  /** The id of the root call in that thread. */
  readonly id: number;
  readonly url: string | null;
}

export interface SourceLine {
  readonly line: number;
  /** With its secrets masked. */
  readonly text: string;
  /** Whether it is a line to look at, such as that of the loop. */
  readonly marked: boolean;
}

export interface Finding {
  readonly kind: FindingKind;
  /** The route, or the root call's name. */
  readonly request: string | null;
  /** The app's function to change, and where it begins. */
  readonly function: string | null;
  readonly file: string | null;
  readonly line: number | null;
  /** The query, URL, library function or error. */
  readonly subject: string;
  /** How often it happens in one request. */
  readonly count: number;
  /** What it cost in the whole recording. */
  readonly time: number;
  /** Of the time of the requests that show it, from 0 to 1. */
  readonly share: number;
  readonly summary: string;
  readonly advice: string;
  readonly example: Example | null;
  /** Lines of `file`; none if that is gone. */
  readonly source: readonly SourceLine[];
}

export interface Route extends RouteRow {
  /** The mean for one request. */
  readonly queries: number;
  /** The function in which its requests spend most of their time waiting for something that is not recorded. */
  readonly waitsIn: string | null;
}

export interface Diagnosis {
  /** The largest total first. */
  readonly requests: readonly Route[];
  /** The root calls of a recording that has no requests. */
  readonly roots: readonly Route[];
  /** The largest `time` first. */
  readonly findings: readonly Finding[];
  /** The functions that the budget has muted. */
  readonly muted: readonly string[];
}
