/**
 * A snapshot of a value. What JSON cannot say is a note in brackets (`"[undefined]"`, `"[Function add]"`),
 * and an instance names its class under `CLASS_KEY`.
 */
export type Json = null | boolean | number | string | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json;
}

export interface ErrorSnapshot {
  readonly name: string;
  readonly message: string;
}

export const CLASS_KEY = '@class';
/** The first pairs of a Map, and the first members of a Set. Both stand beside a `size`. */
export const ENTRIES_KEY = '@entries';
export const VALUES_KEY = '@values';
/** The key under which an object says how many properties were left out. */
export const MORE_KEY = '…';
export const MASK = '[redacted]';
export const UNREADABLE = '[Unreadable]';

export function more(count: number): string {
  return `[+${count} more]`;
}
