import type * as Api from '@opentelemetry/api';
import type { Signature } from '../../advice/aspect.js';
import { endWaitingCalls } from '../../advice/observation.js';
import { combine, type Execution, type Observer, type Observing } from '../../advice/observer.js';
import {
  ARGS,
  codeAttributes,
  ERROR_STATUS,
  exceptionAttributes,
  RESULT,
  SAMPLED,
  SCOPE,
} from '../../report/export/otel-conventions.js';
import { now, toEpoch } from '../../system/clock.js';
import { formatJson } from '../../values/format.js';
import { createNameTest } from '../../values/secret-names.js';
import { type CallArguments, createSnapshots, type Snapshots } from '../../values/snapshot.js';
import type { RunningApp } from '../built-ins.js';
import { watchForSdk } from './absent-sdk.js';
import { type ContextStorage, storageOf } from './context-storage.js';
import { createMetrics } from './metrics.js';
import { findApi } from './packages.js';
import { registry } from './registry.js';
import { reportSdkFailure } from './sdk-failure.js';
import type * as Sdk from './sdk.js';
import { stackFramesOf } from './stack.js';

export interface OtelOptions {
  /** Start an SDK, for an app that has none. */
  sdk?: boolean;
  /** Also record a histogram of durations. */
  metrics?: boolean;
  values?: boolean;
  /** Names to mask, beyond the usual ones. */
  redact?: readonly string[];
}

interface SpannedCall {
  /** None if it is not sampled. */
  readonly span: Api.Span | undefined;
  /** The context for its callees, and where that is put. None without a context manager. */
  readonly context: Api.Context | undefined;
  readonly storage: ContextStorage | undefined;
  /** By this the snapshots find the call's secret arguments, to mask them in its outcome. */
  key: CallArguments;
  /** Set where values are recorded: the snapshots of the entry that asked for them. */
  values: Snapshots | undefined;
}

interface Outer {
  readonly storage: ContextStorage;
  readonly stored: unknown;
}

/** A call that several entries select has one span. They are looked up only once there is a second entry. */
const shared = { entries: 0, calls: new WeakMap<object, SpannedCall>() };

/** The `otel` aspect: a span for each call. */
export function createOtel(options: OtelOptions, { folders: appFolders }: RunningApp): Observing {
  const { metrics = false, values = false, redact = [] } = options;
  const sdk = options.sdk ? (require('./sdk.js') as typeof Sdk).prepareSdk(appFolders, redact, metrics) : undefined;
  const { trace } = sdk?.api ?? (require(findApi(appFolders, metrics)) as typeof Api);
  const absence = sdk ? undefined : watchForSdk(metrics);
  const snapshots = createSnapshots(redact);
  const isSecret = createNameTest(redact);
  const spanOptions = new WeakMap<Signature, Api.SpanOptions>();
  let provider: Api.TracerProvider | undefined;
  let tracer: Api.Tracer;
  shared.entries++;

  function optionsOf(signature: Signature): Api.SpanOptions {
    let known = spanOptions.get(signature);
    if (!known) {
      known = { attributes: codeAttributes(signature.fullName, signature.file, signature.line) };
      spanOptions.set(signature, known);
    }
    return known;
  }

  function recordArgs(call: SpannedCall, { signature, args }: Execution): void {
    const key = { signature, args };
    call.span!.setAttribute(ARGS, formatJson(snapshots.args(key)));
    key.args = [];
    call.key = key;
    call.values = snapshots;
  }

  function recordError(span: Api.Span, { key, values: recorded }: SpannedCall, thrown: unknown): void {
    const error = (recorded ?? snapshots).error(thrown, key);
    span.setAttribute('error.type', error.name);
    span.setStatus({ code: ERROR_STATUS, message: error.message });
    span.addEvent('exception', exceptionAttributes(error, stackFramesOf(thrown, isSecret)));
  }

  function end(call: SpannedCall, outcome: unknown, hasThrown: boolean, time: number | undefined): void {
    const { span, key, values: recorded } = call;
    if (!span) return;
    try {
      if (hasThrown) recordError(span, call, outcome);
      else if (recorded && outcome !== undefined) span.setAttribute(RESULT, formatJson(recorded.value(outcome, key)));
      span.end(time === undefined ? undefined : toEpoch(time, now()));
    } catch (error) {
      reportSdkFailure(error);
    }
  }

  function begin(execution: Execution): SpannedCall | undefined {
    const { trace: registered, context: manager } = registry();
    if (!registered) return void absence?.noteMissedCall();
    try {
      const known = shared.entries > 1 ? shared.calls.get(execution.key) : undefined;
      if (known?.key.signature === execution.signature) {
        if (values && known.span && !known.values) recordArgs(known, execution);
        return undefined;
      }
      const outer = manager?.active();
      if (outer && isDropped(trace.getSpan(outer))) return undefined;
      if (registered !== provider) {
        absence?.noteSdk(manager !== undefined);
        tracer = registered.getTracer(SCOPE.name, SCOPE.version);
        provider = registered;
      }
      const span = tracer.startSpan(execution.signature.fullName, optionsOf(execution.signature), outer);
      const isRecording = span.isRecording();
      // A span that was not sampled is passed on too, so that no callee is sampled by itself.
      const isPassedOn = outer && (isRecording || trace.isSpanContextValid(span.spanContext()));
      const call: SpannedCall = {
        span: isRecording ? span : undefined,
        context: isPassedOn ? trace.setSpan(outer, span) : undefined,
        storage: isPassedOn ? storageOf(manager!) : undefined,
        key: execution,
        values: undefined,
      };
      if (isRecording && values) recordArgs(call, execution);
      if (shared.entries > 1) shared.calls.set(execution.key, call);
      return call;
    } catch (error) {
      return void reportSdkFailure(error);
    }
  }

  const spans: Observer<SpannedCall, Outer | undefined> = {
    prepare(signature) {
      optionsOf(signature);
      if (values) void signature.parameterNames;
    },
    begin,
    enter: ({ storage, context }) => storage && { storage, stored: storage.enter(context!) },
    exit: (outer) => outer?.storage.restore(outer.stored),
    end,
  };

  const fallback = sdk ? sdk.recorder : () => void absence!.noteMissedCall();

  return {
    observer: metrics ? { ...combine([spans, createMetrics(snapshots, fallback)]), prepare: spans.prepare } : spans,
    start: sdk?.start,
    stop() {
      endWaitingCalls();
      return (sdk ?? absence)?.stop();
    },
  };
}

/** Whether this process has decided not to record the span's trace. On a remote parent its sampler has yet to decide. */
function isDropped(span: Api.Span | undefined): boolean {
  if (!span || span.isRecording()) return false;
  const { traceFlags, isRemote, spanId } = span.spanContext();
  return (traceFlags & SAMPLED) === 0 && !isRemote && spanId !== '0000000000000000';
}
