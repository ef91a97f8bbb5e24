import { clearTimeout, setTimeout } from '../../system/intrinsics.js';
import { sayOnce } from '../../system/messages.js';
import { isMainThread } from '../../system/threads.js';
import { registry } from './registry.js';

/** An SDK may start late. A server may never reach its exit, so the message does not wait for that. */
const PATIENCE_MS = 5000;

export interface SdkWatch {
  noteMissedCall(): void;
  noteSdk(hasContextManager: boolean): void;
  stop(): void;
}

/** Says once that the app has no SDK, or one that cannot nest spans or take metrics. */
export function watchForSdk(wantsMetrics: boolean): SdkWatch {
  let timer: NodeJS.Timeout | undefined;
  let wasSeen = false;

  function check(): void {
    const { trace, metrics } = registry();
    // An app may want the metrics alone.
    if (wantsMetrics && metrics) return;
    const hasTracer = wasSeen || trace !== undefined;
    if (hasTracer && !wantsMetrics) return;
    sayOnce(
      hasTracer
        ? 'otel records no metrics, since no MeterProvider is registered: give the SDK a metric reader, or remove the option "metrics"'
        : `otel makes no spans${wantsMetrics ? ' and no metrics' : ''}, since no OpenTelemetry SDK is registered: set its option "sdk": true to start one`,
      ...(isMainThread ? [] : ['this is a worker thread, which needs an SDK of its own']),
    );
  }

  return {
    noteMissedCall() {
      timer ??= setTimeout(check, PATIENCE_MS).unref();
    },
    noteSdk(hasContextManager) {
      wasSeen = true;
      if (hasContextManager) return;
      sayOnce(
        "otel cannot nest spans, since the app's OpenTelemetry SDK has no context manager",
        'register an AsyncLocalStorageContextManager with it',
      );
    },
    stop() {
      clearTimeout(timer);
      // A worker or a fork that made no woven call has missed nothing.
      if (timer || (isMainThread && !process.send)) check();
    },
  };
}
