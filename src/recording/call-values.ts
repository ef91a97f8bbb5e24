import type { Json } from '../aspects/values/json.js';
import { parseArgs, parseError, parseJson } from './call.js';
import type { RecordedCall, RecordedError } from './call.js';

export interface CallValues {
  readonly args: Json[] | undefined;
  readonly result: Json | undefined;
  readonly error: RecordedError | undefined;
}

export function valuesOf({ args, outcome, state }: RecordedCall): CallValues {
  return {
    args: args === undefined ? undefined : parseArgs(args),
    result: state === 'returned' && outcome !== undefined ? parseJson(outcome) : undefined,
    error: state === 'failed' ? parseError(outcome) : undefined,
  };
}
