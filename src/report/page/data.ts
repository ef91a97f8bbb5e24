// What `heddle report` puts into the page. Times are milliseconds, and a `method` is an index into `methods`.
import type { FindingKind, SourceLine } from '../../analysis/diagnosis.js';
import type { MethodRow } from '../../analysis/method-times.js';
import type { RouteRow } from '../../analysis/routes.js';
import type { NodeKind } from '../../recording/details.js';

/** A function, a route, a statement or an address. */
export interface Method {
  readonly name: string;
  /** `file:line`, or nothing. */
  readonly place: string;
  /** None for a function. */
  readonly kind?: NodeKind | undefined;
}

export interface MethodFigures extends Omit<MethodRow, 'name'> {
  readonly method: number;
  readonly unfinished: number;
}

export interface Frame {
  /** The index of an earlier frame, or -1. */
  readonly parent: number;
  readonly method: number;
  readonly calls: number;
  readonly errors: number;
  readonly self: number;
  /** The time of this frame and of all below it, even those that are left out. */
  readonly weight: number;
}

export interface FlameGraph {
  readonly kind: 'requests' | 'others' | 'samples';
  readonly calls: number;
  readonly weight: number;
  readonly frames: readonly Frame[];
}

/** What some calls came to. `Text` is a string, or in the file an index into `texts`. */
export interface Figures<Text = string> {
  readonly time: number;
  readonly self: number;
  /** None if it was not measured. */
  readonly running?: number | undefined;
  readonly queued?: number | undefined;
  readonly error?: Text | undefined;
  readonly unfinished?: number | undefined;
  /** A note that the work went on after the end. */
  readonly later?: Text | undefined;
}

/** A line of `heddle tree`: all the calls of one method under one row. Its `time` is that in which any of them ran. */
export interface Row<Text = string> extends Figures<Text> {
  /** The index of an earlier row, or -1 for the root. */
  readonly parent: number;
  readonly method: number;
  readonly count: number;
  /** The sum of the durations. */
  readonly total: number;
  readonly errors?: number | undefined;
  /** How many began after their parent had finished. */
  readonly late?: number | undefined;
  /** The kind of database, and where the app asked, for a query or an outgoing call. */
  readonly source?: Text | undefined;
  /** From the start of the first to the end of the last call that is not among `calls`. */
  readonly gap?: readonly [start: number, end: number] | undefined;
}

export interface Call<Text = string> extends Figures<Text> {
  readonly row: number;
  /** The index of an earlier call; -1 for the root, and if the parent is left out. */
  readonly parent: number;
  /** Its place among the calls of its row, counted from 1. */
  readonly number: number;
  /** Counted from the root's start. */
  readonly start: number;
  readonly args?: Text | undefined;
  readonly result?: Text | undefined;
  readonly url?: Text | undefined;
  readonly status?: number | undefined;
  readonly rows?: number | undefined;
}

/** The sampled time in one function, under the nearest function of the app. */
export interface Hotspot {
  readonly method: number;
  readonly caller?: number | undefined;
  readonly time: number;
}

export interface Tree<Text = string> {
  /** Each before its children. */
  readonly rows: readonly Row<Text>[];
  /** In the order in which they began. */
  readonly calls: readonly Call<Text>[];
  /** The call in which the request's error began, or in which it hangs. */
  readonly culprit?: number | undefined;
  readonly lacksValues?: true | undefined;
  readonly sampled: number;
  readonly hotspots: readonly Hotspot[];
}

/** A request, or another root call. */
export interface Request<Text = string> {
  /** The index of its thread and the id of its root, as `0-17`. */
  readonly id: string;
  readonly method: number;
  readonly url?: string | undefined;
  readonly status?: number | undefined;
  /** Counted from the start of the recording. */
  readonly start: number;
  readonly time: number;
  /** When its last call ended, if that was well after its own end. */
  readonly until?: number | undefined;
  readonly calls: number;
  readonly state?: 'failed' | 'unfinished' | undefined;
  /** The error that ended it, or else the first that it caught. */
  readonly error?: Text | undefined;
  /** Whether it is a root call outside the requests, such as start-up. */
  readonly isOther?: true | undefined;
  /** The pack that holds its tree, if the page had room for that. */
  readonly pack?: number | undefined;
}

export const ACTIVITIES = ['running', 'query', 'http', 'other'] as const;

/** How the time of some requests divides. */
export type Breakdown = Record<(typeof ACTIVITIES)[number], number>;

export interface Route extends RouteRow {
  /** Whether it stands for all the routes that have no row of their own. */
  readonly isRest: boolean;
  /** The mean for one request. */
  readonly queries: number;
  readonly breakdown: Breakdown | undefined;
}

export interface Finding {
  readonly kind: FindingKind;
  readonly route: string | undefined;
  readonly function: string | undefined;
  readonly subject: string;
  readonly place: string;
  readonly time: number;
  readonly share: number;
  readonly summary: string;
  readonly advice: string;
  readonly source: readonly SourceLine[];
  /** The id of a request that shows it. */
  readonly example: string | undefined;
}

export interface Summary {
  readonly calls: number;
  readonly requests: number;
  readonly failed: number;
  readonly unfinished: number;
  /** Root calls outside the requests. Where a recording has no request, its root calls count as requests. */
  readonly others: number;
  /** How many functions the budget has muted. */
  readonly muted: number;
  readonly hasRequests: boolean;
  readonly self: number;
  /** Epoch milliseconds. */
  readonly start: number;
  readonly end: number;
}

export interface Report {
  readonly title: string;
  readonly summary: Summary;
  readonly threads: readonly string[];
  readonly findings: readonly Finding[];
  readonly routes: readonly Route[];
  readonly requests: readonly Request<number>[];
  readonly flames: readonly FlameGraph[];
  readonly figures: readonly MethodFigures[];
  readonly methods: readonly Method[];
  readonly muted: readonly string[];
  /** What the page leaves out, and what could not be read. */
  readonly notes: readonly string[];
  /** The app's text is never compressed, so that a search of the file finds all that it gives away. */
  readonly texts: readonly string[];
  /** Each is the JSON of some `Tree<number>` by the ids of their requests, in gzip and Base64. */
  readonly packs: readonly string[];
}

/** The keys of a tree's rows and calls that hold a `Text`. */
export const TEXT_KEYS: ReadonlySet<string> = new Set(['error', 'later', 'source', 'args', 'result', 'url']);
