// The span processor of the SDK that Heddle starts. It hands finished spans to the exporting thread.
import type * as Api from '@opentelemetry/api';
import type { ReadableSpan, SpanProcessor } from '@opentelemetry/sdk-trace';
import { SAMPLED } from '../../report/export/otel-conventions.js';
import { NativePromise } from '../../system/intrinsics.js';
import type { NameTest } from '../../values/secret-names.js';
import { maskText } from '../../values/secret-text.js';
import type { SdkFiles } from './packages.js';
import type { PlainContext, PlainSpan } from './relay-protocol.js';
import { createRelay } from './relay.js';
import type { SpanSettings } from './settings.js';

export function createSpanRelay(files: SdkFiles, settings: SpanSettings, isSecret: NameTest): SpanProcessor {
  const relay = createRelay<PlainSpan>(files, settings, {
    perMessage: 128,
    max: settings.batching.maxQueueSize,
    hint: 'check the collector, sample fewer traces, or raise OTEL_BSP_MAX_QUEUE_SIZE',
  });
  return {
    onStart: relay.open,
    onEnd(span) {
      if ((span.spanContext().traceFlags & SAMPLED) !== 0 && relay.hasRoom()) relay.add(plainSpan(span, isSecret));
    },
    forceFlush: () => NativePromise.resolve(relay.requestFlush()),
    shutdown: () => NativePromise.resolve(relay.requestFlush()),
  };
}

function plainContext({ traceId, spanId, traceFlags, isRemote, traceState }: Api.SpanContext): PlainContext {
  return { traceId, spanId, traceFlags, isRemote, traceState: traceState?.serialize() };
}

function plainSpan(span: ReadableSpan, isSecret: NameTest): PlainSpan {
  return {
    name: span.name,
    kind: span.kind,
    context: plainContext(span.spanContext()),
    parent: span.parentSpanContext && plainContext(span.parentSpanContext),
    startTime: span.startTime,
    endTime: span.endTime,
    duration: span.duration,
    status: span.status,
    attributes: withMaskedUrls(span.attributes, isSecret),
    links: span.links.map((link) => ({ ...link, context: plainContext(link.context) })),
    events: span.events,
    instrumentationScope: span.instrumentationScope,
    droppedAttributesCount: span.droppedAttributesCount,
    droppedEventsCount: span.droppedEventsCount,
    droppedLinksCount: span.droppedLinksCount,
  };
}

/** The HTTP instrumentations record a query as it is, tokens included. */
function withMaskedUrls(attributes: Api.Attributes, isSecret: NameTest): Api.Attributes {
  const { 'url.full': full, 'url.query': query } = attributes;
  if (full === undefined && query === undefined) return attributes;
  const masked = { ...attributes };
  if (typeof full === 'string') masked['url.full'] = maskText(full, isSecret, false);
  if (typeof query === 'string') masked['url.query'] = maskText(`?${query}`, isSecret, false).slice(1);
  return masked;
}
