// Reads the JSON that a recorded call holds, which may be damaged.
import { UNREADABLE } from '../values/json.js';
import type { ErrorSnapshot, Json } from '../values/json.js';
import type { RecordedCall } from './call.js';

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

export function parseError(outcome: string | undefined): ErrorSnapshot {
  const { name, message } = (parseJson(outcome ?? '') ?? {}) as Partial<ErrorSnapshot>;
  return { name: typeof name === 'string' ? name : 'Error', message: typeof message === 'string' ? message : '' };
}

export interface CallValues {
  readonly args: Json[] | undefined;
  readonly result: Json | undefined;
  readonly error: ErrorSnapshot | undefined;
}

export function valuesOf({ args, outcome, state }: RecordedCall): CallValues {
  return {
    args: args === undefined ? undefined : parseArgs(args),
    result: state === 'returned' && outcome !== undefined ? parseJson(outcome) : undefined,
    error: state === 'failed' ? parseError(outcome) : undefined,
  };
}
