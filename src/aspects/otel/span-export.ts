// In the exporting thread: the SDK's batch processor and exporter for spans.
import type * as Api from '@opentelemetry/api';
import type * as Exporter from '@opentelemetry/exporter-trace-otlp-proto';
import type * as Tracing from '@opentelemetry/sdk-trace';
import type { PlainContext, PlainSpan, Processor, ExportContext } from './relay-protocol.js';
import type { SpanSettings } from './settings.js';

export function createSpanProcessor(
  { batching, protocol }: SpanSettings,
  { files, resource, taken, check }: ExportContext,
): Processor<PlainSpan> {
  const api = require(files.api) as typeof Api;
  const file = files[protocol === 'http/json' ? 'exporter-trace-otlp-http' : 'exporter-trace-otlp-proto'];
  // A flush sends the whole queue at once, beside what is under way.
  const concurrencyLimit = Math.ceil(batching.maxQueueSize / batching.maxExportBatchSize) + 4;
  const exporter = new (require(file) as typeof Exporter).OTLPTraceExporter({ concurrencyLimit });
  const reporting: Tracing.SpanExporter = {
    export(spans, done) {
      taken(spans.length);
      exporter.export(spans, (result) => {
        check(result);
        done(result);
      });
    },
    shutdown: () => exporter.shutdown(),
  };
  const { BatchSpanProcessor } = require(files['sdk-trace']) as typeof Tracing;
  const processor = new BatchSpanProcessor({ exporter: reporting, ...batching });

  const contextOf = (plain: PlainContext): Api.SpanContext => ({
    ...plain,
    traceState: plain.traceState === undefined ? undefined : api.createTraceState(plain.traceState),
  });
  return {
    add(span) {
      const context = contextOf(span.context);
      processor.onEnd(
        Object.assign(span, {
          spanContext: () => context,
          parentSpanContext: span.parent && contextOf(span.parent),
          links: span.links.map((link) => ({ ...link, context: contextOf(link.context) })),
          resource,
          ended: true,
        }) as Tracing.ReadableSpan,
      );
    },
    async flush() {
      await processor.forceFlush().catch(() => {});
      // The processor waits only for the batches that it has just begun.
      await exporter.forceFlush();
    },
  };
}
