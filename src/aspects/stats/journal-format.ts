// A journal is one thread's stats on disk, from which `heddle run` prints the table after a signal has ended the app.
// Only the command that started the app reads it, so the format is no part of the public contract.
import type { Owner } from './stats-file.js';

/** The three files of a journal: a `Heading`, a line of JSON for each `Name`, and records of `Group`s. */
export const EXTENSIONS = { heading: '.json', names: '.names', groups: '.groups' } as const;

/** That of a method, or of one that has been muted. */
export type Name = string | { readonly muted: string };

export interface Heading {
  readonly owner: Owner;
  readonly file: string | undefined;
  readonly top: number | undefined;
}

/** All calls so far of one method that took the same time, to within 1%. Of two records, the one with more calls holds. */
export interface Group {
  /** Its place among the names of methods. */
  readonly method: number;
  readonly bucket: number;
  calls: number;
  errors: number;
  total: number;
  self: number;
  longest: number;
  running: number;
}

/** A power of two, so that no record lies across two pages: a signal can end a write between pages. */
export const RECORD_FIELDS = 8;
export const RECORD_BYTES = RECORD_FIELDS * Float64Array.BYTES_PER_ELEMENT;

/** The first record holds no group, but the number of calls that the app itself has printed, or this if it has not. */
export const NOTHING_SHOWN = -1;

const BUCKETS_PER_E = 100;
const SHORTEST_MS = 1e-5;
const { log, max, round } = Math;

export function bucketOf(duration: number): number {
  return round(log(max(duration, SHORTEST_MS)) * BUCKETS_PER_E) | 0;
}

export function encodeGroup(group: Group, fields: Float64Array, at: number): void {
  fields[at] = group.method;
  fields[at + 1] = group.bucket;
  fields[at + 2] = group.calls;
  fields[at + 3] = group.errors;
  fields[at + 4] = group.total;
  fields[at + 5] = group.self;
  fields[at + 6] = group.longest;
  fields[at + 7] = group.running;
}

export function decodeGroup(fields: Float64Array, at: number): Group {
  const [method = 0, bucket = 0, calls = 0, errors = 0, total = 0, self = 0, longest = 0, running = 0] =
    fields.subarray(at);
  return { method, bucket, calls, errors, total, self, longest, running };
}
