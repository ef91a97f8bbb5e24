// The standard OTEL_* variables that the SDK's packages do not read by themselves.
import { Fault } from '../../config/fault.js';
import { sayOnce } from '../../system/messages.js';

const SAMPLERS = ['always_on', 'always_off', 'traceidratio'] as const;
const PARENT_BASED = 'parentbased_';
const DEFAULT_ENDPOINT = 'http://localhost:4318';
const MAX_NUMBER = 2 ** 31 - 1;

interface Endpoint {
  readonly protocol: 'http/protobuf' | 'http/json';
  /** The endpoint without its credentials and query, for messages. */
  readonly destination: string;
}

export interface SpanSettings extends Endpoint {
  readonly signal: 'spans';
  readonly batching: {
    readonly maxQueueSize: number;
    readonly maxExportBatchSize: number;
    readonly scheduledDelayMillis: number;
    readonly exportTimeoutMillis: number;
  };
}

export interface MetricSettings extends Endpoint {
  readonly signal: 'metrics';
  readonly reading: { readonly exportIntervalMillis: number; readonly exportTimeoutMillis: number };
}

export type ExportSettings = SpanSettings | MetricSettings;

export interface Settings {
  readonly sampler: {
    readonly kind: (typeof SAMPLERS)[number];
    readonly ratio: number;
    readonly isParentBased: boolean;
  };
  readonly propagators: readonly string[];
  readonly spanLimits: Readonly<Record<string, number | undefined>>;
  /** Nothing where spans are not to be sent. */
  readonly exporting: SpanSettings | undefined;
}

/** An empty variable counts as unset. */
function text(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}

function firstSet(...names: string[]): string {
  return names.find(text) ?? names.at(-1)!;
}

/** OpenTelemetry's rule for a bad value is to warn and go on without it. */
function ignore(name: string, value: string, expected: string): undefined {
  return void sayOnce(`otel ignores "${value}" in ${name}: it takes ${expected}`);
}

function number(name: string, minimum: number, maximum: number = MAX_NUMBER): number | undefined {
  const written = text(name);
  if (written === undefined) return undefined;
  const value = Number(written);
  return value >= minimum && value <= maximum ? value : ignore(name, written, `${minimum} to ${maximum}`);
}

function choices(name: string, known: readonly string[], fallback: readonly string[]): readonly string[] {
  const words = (text(name) ?? '').split(',').map((word) => word.trim().toLowerCase());
  const chosen = words.filter((word) => word !== '' && (known.includes(word) || ignore(name, word, known.join(', '))));
  return chosen.length > 0 ? chosen : fallback;
}

function readSampler(): Settings['sampler'] {
  const known = [...SAMPLERS, ...SAMPLERS.map((kind) => PARENT_BASED + kind)];
  const name = choices('OTEL_TRACES_SAMPLER', known, [`${PARENT_BASED}always_on`])[0]!;
  const kind = SAMPLERS.find((one) => name.endsWith(one))!;
  const ratio = (kind === 'traceidratio' ? number('OTEL_TRACES_SAMPLER_ARG', 0, 1) : undefined) ?? 1;
  return { kind, ratio, isParentBased: name.startsWith(PARENT_BASED) };
}

function readSpanLimits(): Settings['spanLimits'] {
  const limit = (name: string): number | undefined => number(`OTEL_${name}_LIMIT`, 0);
  const attributeCount = limit('ATTRIBUTE_COUNT');
  return {
    attributeCountLimit: limit('SPAN_ATTRIBUTE_COUNT') ?? attributeCount,
    attributeValueLengthLimit: limit('SPAN_ATTRIBUTE_VALUE_LENGTH') ?? limit('ATTRIBUTE_VALUE_LENGTH'),
    eventCountLimit: limit('SPAN_EVENT_COUNT'),
    linkCountLimit: limit('SPAN_LINK_COUNT'),
    attributePerEventCountLimit: limit('EVENT_ATTRIBUTE_COUNT') ?? attributeCount,
    attributePerLinkCountLimit: limit('LINK_ATTRIBUTE_COUNT') ?? attributeCount,
  };
}

/** With a bad protocol or endpoint nothing would arrive, so these are faults. */
function readEndpoint(signal: ExportSettings['signal']): Endpoint {
  const prefix = `OTEL_EXPORTER_OTLP_${signal === 'spans' ? 'TRACES' : 'METRICS'}`;
  const protocolName = firstSet(`${prefix}_PROTOCOL`, 'OTEL_EXPORTER_OTLP_PROTOCOL');
  const protocol = text(protocolName)?.toLowerCase() ?? 'http/protobuf';
  if (protocol !== 'http/protobuf' && protocol !== 'http/json') {
    throw new Fault(
      `otel cannot send ${signal} by "${protocol}", which ${protocolName} asks for`,
      "set it to http/protobuf or http/json, and the endpoint to the collector's HTTP port (usually 4318)",
    );
  }
  const endpointName = firstSet(`${prefix}_ENDPOINT`, 'OTEL_EXPORTER_OTLP_ENDPOINT');
  const endpoint = URL.parse(text(endpointName) ?? DEFAULT_ENDPOINT);
  if (!endpoint || !/^https?:$/.test(endpoint.protocol)) {
    throw new Fault(`${endpointName} is not an http or https URL`, `write it like ${DEFAULT_ENDPOINT}`);
  }
  return { protocol, destination: endpoint.origin + endpoint.pathname.replace(/\/$/, '') };
}

function readExporting(): SpanSettings {
  // Woven methods come in larger bursts than requests do, and a signal loses what waits: so 8192 and 1 s.
  const maxQueueSize = Math.floor(number('OTEL_BSP_MAX_QUEUE_SIZE', 1) ?? 8192);
  return {
    signal: 'spans',
    ...readEndpoint('spans'),
    batching: {
      maxQueueSize,
      maxExportBatchSize: Math.min(Math.floor(number('OTEL_BSP_MAX_EXPORT_BATCH_SIZE', 1) ?? 512), maxQueueSize),
      scheduledDelayMillis: number('OTEL_BSP_SCHEDULE_DELAY', 0) ?? 1000,
      exportTimeoutMillis: number('OTEL_BSP_EXPORT_TIMEOUT', 1) ?? 30_000,
    },
  };
}

/** Gives nothing where `OTEL_SDK_DISABLED` is set. */
export function readSettings(): Settings | undefined {
  if (text('OTEL_SDK_DISABLED')?.toLowerCase() === 'true') return undefined;
  const isExporting = choices('OTEL_TRACES_EXPORTER', ['otlp', 'none'], ['otlp']).includes('otlp');
  return {
    sampler: readSampler(),
    propagators: choices('OTEL_PROPAGATORS', ['tracecontext', 'baggage', 'none'], ['tracecontext', 'baggage']),
    spanLimits: readSpanLimits(),
    exporting: isExporting ? readExporting() : undefined,
  };
}

/** Gives nothing where metrics are not to be sent. */
export function readMetricSettings(): MetricSettings | undefined {
  if (!choices('OTEL_METRICS_EXPORTER', ['otlp', 'none'], ['otlp']).includes('otlp')) return undefined;
  // A signal loses what has not been sent: so 10 s in place of the usual minute.
  const exportIntervalMillis = number('OTEL_METRIC_EXPORT_INTERVAL', 1) ?? 10_000;
  const exportTimeoutMillis = Math.min(number('OTEL_METRIC_EXPORT_TIMEOUT', 1) ?? 30_000, exportIntervalMillis);
  return { signal: 'metrics', ...readEndpoint('metrics'), reading: { exportIntervalMillis, exportTimeoutMillis } };
}
