// In the exporting thread: the SDK's MeterProvider and exporter for the durations of calls.
import crypto = require('node:crypto');
import type * as Resources from '@opentelemetry/resources';
import type * as Metrics from '@opentelemetry/sdk-metrics';
import { durationHistogramOf } from './duration-histogram.js';
import type { Measurement, Processor, ExportContext } from './relay-protocol.js';
import type { MetricSettings } from './settings.js';

/** The SDK's own limit of 2,000 is fewer than the methods of a large app. */
const MAX_SERIES = 20_000;

export function createMetricProcessor(
  { protocol, reading }: MetricSettings,
  { files, resource, taken, check }: ExportContext,
): Processor<Measurement> {
  const file = files[protocol === 'http/json' ? 'exporter-metrics-otlp-http' : 'exporter-metrics-otlp-proto'];
  const { OTLPMetricExporter } = require(file) as { OTLPMetricExporter: new () => Metrics.PushMetricExporter };
  const exporter = new OTLPMetricExporter();
  const send = exporter.export.bind(exporter);
  exporter.export = (metrics, done) =>
    send(metrics, (result) => {
      check(result);
      done(result);
    });

  // Each thread of the app has totals of its own, which a backend must not take for one series.
  const { resourceFromAttributes } = require(files.resources) as typeof Resources;
  const instance = resourceFromAttributes({ 'service.instance.id': crypto.randomUUID() });
  const { MeterProvider, PeriodicExportingMetricReader } = require(files['sdk-metrics']) as typeof Metrics;
  const reader = new PeriodicExportingMetricReader({
    exporter,
    ...reading,
    cardinalityLimits: { default: MAX_SERIES },
  });
  const histogram = durationHistogramOf(new MeterProvider({ resource: instance.merge(resource), readers: [reader] }));
  return {
    add([seconds, attributes]) {
      taken(1);
      histogram.record(seconds, attributes);
    },
    flush: () => reader.forceFlush().catch(() => {}),
  };
}
