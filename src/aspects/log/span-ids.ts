// OpenTelemetry's API keeps its state under well-known symbols, so `log` loads neither it nor the `otel` aspect.
const API = Symbol.for('opentelemetry.js.api.1');
const SPAN = Symbol.for('OpenTelemetry Context Key SPAN');
const TRACE_ID = /^(?!0+$)[\da-f]{32}$/i;
const SPAN_ID = /^(?!0+$)[\da-f]{16}$/i;

export interface SpanIds {
  readonly traceId: string;
  readonly spanId: string;
}

interface Api {
  context?: { active(): { getValue(key: symbol): { spanContext(): SpanIds } | undefined } };
}

/** The ids of the active span, if the app uses OpenTelemetry and a valid span is active. */
export function activeSpanIds(): SpanIds | undefined {
  try {
    const ids = (globalThis as { [API]?: Api })[API]?.context?.active().getValue(SPAN)?.spanContext();
    return ids && TRACE_ID.test(ids.traceId) && SPAN_ID.test(ids.spanId) ? ids : undefined;
  } catch {
    return undefined;
  }
}
