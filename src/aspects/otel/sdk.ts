// The official SDK, started for an app that has none. A thread has one, which its entries share across reloads.
import Module = require('node:module');
import type * as Api from '@opentelemetry/api';
import type * as Contexts from '@opentelemetry/context-async-hooks';
import type * as Core from '@opentelemetry/core';
import type * as Http from '@opentelemetry/instrumentation-http';
import type * as Undici from '@opentelemetry/instrumentation-undici';
import type * as Tracing from '@opentelemetry/sdk-trace';
import { withoutAdvice } from '../../system/guard.js';
import { setTimeout } from '../../system/intrinsics.js';
import { sayOnce } from '../../system/messages.js';
import { createNameTest } from '../../values/secret-names.js';
import type { Recorder } from './duration-histogram.js';
import { findSdk, type SdkFiles } from './packages.js';
import { registry } from './registry.js';
import type { Measurement } from './relay-protocol.js';
import { createRelay } from './relay.js';
import { type MetricSettings, readMetricSettings, readSettings, type Settings } from './settings.js';
import { createSpanRelay } from './span-relay.js';

/** An entry's share in the SDK. */
export interface SdkShare {
  readonly api: typeof Api;
  /** Where durations go, if they are to be sent. */
  recorder(): Recorder | undefined;
  start(): void;
  stop(): void;
}

type Instrumentation = Http.HttpInstrumentation | Undici.UndiciInstrumentation;

const APP_HAS_SDK = 'the app has an OpenTelemetry SDK of its own, so otel uses that one: remove the option "sdk"';

const shares = new Set<SdkShare>();
const redacted = new Set<string>();
let isSecret = createNameTest([]);
let instrumentations: readonly Instrumentation[] | undefined;
let recorder: Recorder | undefined;

/** Throws a `Fault` if a package is missing or a setting is unusable. */
export function prepareSdk(appFolders: readonly string[], redact: readonly string[], withMetrics: boolean): SdkShare {
  const files = findSdk(appFolders, withMetrics);
  const settings = readSettings();
  const metricSettings = settings && withMetrics ? readMetricSettings() : undefined;
  const share: SdkShare = {
    api: require(files.api) as typeof Api,
    recorder: () => recorder,
    start() {
      shares.add(share);
      for (const name of redact) redacted.add(name);
      isSecret = createNameTest([...redacted]);
      withoutAdvice(() => {
        if (settings) instrumentations ??= startSdk(share.api, files, settings);
        if (metricSettings) recorder ??= startMetrics(files, metricSettings);
        instrument();
      });
    },
    stop() {
      shares.delete(share);
      // Not at once, since a reload starts the changed entry next, and exit handlers may still make requests.
      setTimeout(() => withoutAdvice(instrument), 0).unref();
    },
  };
  return share;
}

function startSdk(api: typeof Api, files: SdkFiles, settings: Settings): Instrumentation[] {
  if (registry().trace) {
    sayOnce(APP_HAS_SDK);
    return [];
  }
  const relays = settings.exporting ? [createSpanRelay(files, settings.exporting, (name) => isSecret(name))] : [];
  const tracing = require(files['sdk-trace']) as typeof Tracing;
  const { AsyncLocalStorageContextManager } = require(files['context-async-hooks']) as typeof Contexts;
  const { HttpInstrumentation } = require(files['instrumentation-http']) as typeof Http;
  const { UndiciInstrumentation } = require(files['instrumentation-undici']) as typeof Undici;
  const provider = new tracing.TracerProvider({
    sampler: createSampler(tracing, settings.sampler),
    spanLimits: settings.spanLimits,
    spanProcessors: relays,
  });
  api.context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  api.propagation.setGlobalPropagator(createPropagator(require(files.core) as typeof Core, settings.propagators));
  if (!api.trace.setGlobalTracerProvider(provider)) {
    sayOnce(
      'otel cannot start its SDK, since another version of @opentelemetry/api is already in use',
      'see "npm ls @opentelemetry/api", and keep one version',
    );
    return [];
  }
  const started = [new HttpInstrumentation(), new UndiciInstrumentation()];
  yieldToApp(api.trace, started);
  // They patch these when they are first required, and an ES module's import passes no hook.
  require('node:http');
  require('node:https');
  return started;
}

/** No MeterProvider is registered here, so the app is free to register its own. */
function startMetrics(files: SdkFiles, settings: MetricSettings): Recorder {
  const queue = { perMessage: 2048, max: 500_000, hint: 'leave the hottest methods out of the pointcut' };
  const relay = createRelay<Measurement>(files, settings, queue);
  return {
    record(seconds, attributes) {
      relay.open();
      if (relay.hasRoom()) relay.add([seconds, attributes]);
    },
  };
}

/** The provider stays when the last entry goes, as the app may hold its tracers. The patches need not. */
function instrument(): void {
  if (!instrumentations?.length) return;
  for (const instrumentation of instrumentations) {
    if (shares.size > 0) instrumentation.enable();
    else instrumentation.disable();
  }
  Module.syncBuiltinESMExports();
}

/** The API refuses a second provider without a word, which would cut the app off from its own backend. */
function yieldToApp(trace: Api.TraceAPI, started: readonly Instrumentation[]): void {
  trace.setGlobalTracerProvider = (provider) => {
    Reflect.deleteProperty(trace, 'setGlobalTracerProvider');
    sayOnce(APP_HAS_SDK, "until then the app's own propagators and HTTP instrumentation may not work as they should");
    trace.disable();
    for (const instrumentation of started) instrumentation.setTracerProvider(provider);
    return trace.setGlobalTracerProvider(provider);
  };
}

function createSampler(tracing: typeof Tracing, { kind, ratio, isParentBased }: Settings['sampler']): Tracing.Sampler {
  const root = {
    always_on: () => new tracing.AlwaysOnSampler(),
    always_off: () => new tracing.AlwaysOffSampler(),
    traceidratio: () => new tracing.TraceIdRatioBasedSampler(ratio),
  }[kind]();
  return isParentBased ? new tracing.ParentBasedSampler({ root }) : root;
}

function createPropagator(core: typeof Core, names: readonly string[]): Api.TextMapPropagator {
  return new core.CompositePropagator({
    propagators: [
      ...(names.includes('tracecontext') ? [new core.W3CTraceContextPropagator()] : []),
      ...(names.includes('baggage') ? [new core.W3CBaggagePropagator()] : []),
    ],
  });
}
