import type * as Api from '@opentelemetry/api';
import type { Advice, ProceedingJoinPoint, Signature } from '../../advice/aspect.js';
import { withoutAdvice } from '../../advice/guard.js';
import { observeResult, type Observer } from '../../advice/outcome.js';
import { causeOf, say } from '../../system/messages.js';
import { mark } from '../../system/threads.js';
import { formatJson } from '../values/format.js';
import { createNameTest } from '../values/secret-names.js';
import { type CallArguments, createSnapshots, type Snapshots } from '../values/snapshot.js';
import { watchForSdk } from './absent-sdk.js';
import { ARGS, codeAttributes, ERROR_STATUS, exceptionAttributes, RESULT, SAMPLED, SCOPE } from './conventions.js';
import { findApi } from './packages.js';
import { registry } from './registry.js';
import type * as Sdk from './sdk.js';
import { stackFramesOf } from './stack.js';

export interface OtelOptions {
  /** Start an SDK, for an app that has none. */
  sdk?: boolean;
  values?: boolean;
  /** Names to mask, beyond the usual ones. */
  redact?: readonly string[];
}

interface SpannedCall {
  readonly span: Api.Span;
  /** By this the snapshots find the call's secret arguments, to mask them in its outcome. */
  key: CallArguments;
  /** Set where values are recorded: the snapshots of the entry that asked for them. */
  values: Snapshots | undefined;
}

// All entries share these, as they share one SDK and one span for a call.
/** The SDK is at work, and may call the app's own woven processors and samplers. */
let isInSdk = false;
/** The innermost call on the stack. One that several entries match has the same `args` in each, and one span. */
let currentArgs: unknown[] | undefined;
let currentCall: SpannedCall | undefined;

/** The `otel` aspect: a span for each call. */
export function createOtel(options: OtelOptions, appFolders: readonly string[]): Advice {
  const { values = false, redact = [] } = options;
  const sdk = options.sdk ? (require('./sdk.js') as typeof Sdk).prepareSdk(appFolders, redact) : undefined;
  const { trace } = sdk?.api ?? (require(findApi(appFolders)) as typeof Api);
  const absence = sdk ? undefined : watchForSdk();
  const snapshots = createSnapshots(redact);
  const isSecret = createNameTest(redact);
  const spanOptions = new WeakMap<Signature, Api.SpanOptions>();
  let provider: Api.TracerProvider | undefined;
  let tracer: Api.Tracer;

  function optionsOf(signature: Signature): Api.SpanOptions {
    let known = spanOptions.get(signature);
    if (!known) {
      // The line may have to be read from the source.
      known = withoutAdvice(() => ({ attributes: codeAttributes(signature.fullName, signature.file, signature.line) }));
      spanOptions.set(signature, known);
    }
    return known;
  }

  function recordArgs(call: SpannedCall, { signature, args }: ProceedingJoinPoint): void {
    const key = { signature, args };
    call.span.setAttribute(ARGS, formatJson(snapshots.args(key)));
    key.args = [];
    call.key = key;
    call.values = snapshots;
  }

  function recordError({ span, key, values: recorded }: SpannedCall, thrown: unknown): void {
    const error = (recorded ?? snapshots).error(thrown, key);
    span.setAttribute('error.type', error.name);
    span.setStatus({ code: ERROR_STATUS, message: error.message });
    span.addEvent('exception', exceptionAttributes(error, stackFramesOf(thrown, isSecret)));
  }

  function finish(call: SpannedCall, outcome: unknown, hasThrown: boolean): void {
    const { span, key, values: recorded } = call;
    isInSdk = true;
    try {
      if (hasThrown) recordError(call, outcome);
      else if (recorded && outcome !== undefined) span.setAttribute(RESULT, formatJson(recorded.value(outcome, key)));
      span.end();
    } catch (error) {
      complain(error);
    } finally {
      isInSdk = false;
    }
  }

  const observer: Observer<SpannedCall> = {
    returned: (call, result) => finish(call, result, false),
    threw: (call, error) => finish(call, error, true),
  };

  function around(joinPoint: ProceedingJoinPoint): unknown {
    const { trace: registered, context: manager } = registry();
    if (!registered) absence?.noteMissedCall();
    if (!registered || isInSdk) return joinPoint.proceed();
    if (joinPoint.args === currentArgs) {
      if (values && currentCall && !currentCall.values) recordArgs(currentCall, joinPoint);
      return joinPoint.proceed();
    }

    let call: SpannedCall | undefined;
    let inner: Api.Context | undefined;
    isInSdk = true;
    try {
      const outer = manager?.active();
      if (!outer || !isDropped(trace.getSpan(outer))) {
        if (registered !== provider) {
          absence?.noteSdk(manager !== undefined);
          tracer = registered.getTracer(SCOPE.name, SCOPE.version);
          provider = registered;
        }
        const span = tracer.startSpan(joinPoint.signature.fullName, optionsOf(joinPoint.signature), outer);
        if (span.isRecording()) call = { span, key: joinPoint, values: undefined };
        if (call && values) recordArgs(call, joinPoint);
        // A span that was not sampled is passed on too, so that no callee is sampled by itself.
        if (outer && (call || trace.isSpanContextValid(span.spanContext()))) inner = trace.setSpan(outer, span);
      }
    } catch (error) {
      complain(error);
    } finally {
      isInSdk = false;
    }
    if (!call && !inner) return joinPoint.proceed();

    const outerArgs = currentArgs;
    const outerCall = currentCall;
    let result: unknown;
    currentArgs = joinPoint.args;
    currentCall = call;
    try {
      result = inner ? manager!.with(inner, joinPoint.proceed) : joinPoint.proceed();
    } catch (error) {
      if (call) finish(call, error, true);
      throw error;
    } finally {
      currentArgs = outerArgs;
      currentCall = outerCall;
    }
    return call ? observeResult(joinPoint, result, observer, call) : result;
  }

  return { start: sdk?.start, around, stop: sdk?.stop ?? absence?.stop };
}

/** Whether this process has decided not to record the span's trace. On a remote parent its sampler has yet to decide. */
function isDropped(span: Api.Span | undefined): boolean {
  if (!span || span.isRecording()) return false;
  const { traceFlags, isRemote, spanId } = span.spanContext();
  return (traceFlags & SAMPLED) === 0 && !isRemote && spanId !== '0000000000000000';
}

function complain(error: unknown): void {
  // The app has used up the stack, which is for the app to hear of.
  if (error instanceof RangeError && error.message.includes('call stack')) return;
  if (mark('otel: the SDK threw')) say(`the OpenTelemetry SDK threw, so a span is lost: ${causeOf(error)}`);
}
