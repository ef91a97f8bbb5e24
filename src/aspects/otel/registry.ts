import type * as Api from '@opentelemetry/api';

const KEY = Symbol.for('opentelemetry.js.api.1');
const NOTHING: Registry = {};

export interface Registry {
  readonly trace?: Api.TracerProvider;
  readonly metrics?: Api.MeterProvider;
  readonly context?: Api.ContextManager;
}

/**
 * What an SDK has registered, where all copies of the API share it. Asking a copy would not do:
 * one that is newer than the SDK's finds nothing, and does not say so.
 */
export function registry(): Registry {
  return (globalThis as { [KEY]?: Registry })[KEY] ?? NOTHING;
}
