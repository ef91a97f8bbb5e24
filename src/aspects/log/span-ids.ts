import type { Span } from '@opentelemetry/api';
import { registry } from '../otel/registry.js';

/** OpenTelemetry's API keeps the active span under this symbol, so `log` need not load the API. */
const SPAN = Symbol.for('OpenTelemetry Context Key SPAN');
const TRACE_ID = /^(?!0+$)[\da-f]{32}$/i;
const SPAN_ID = /^(?!0+$)[\da-f]{16}$/i;

export interface SpanIds {
  readonly traceId: string;
  readonly spanId: string;
}

/** The ids of the active span, if the app uses OpenTelemetry and a valid span is active. */
export function activeSpanIds(): SpanIds | undefined {
  try {
    const span = registry().context?.active().getValue(SPAN) as Span | undefined;
    const ids = span?.spanContext();
    return ids && TRACE_ID.test(ids.traceId) && SPAN_ID.test(ids.spanId) ? ids : undefined;
  } catch {
    return undefined;
  }
}
