// The option `metrics` of `otel`: a histogram of each method's durations. It counts every call, sampled or not.
import type * as Api from '@opentelemetry/api';
import type { Signature } from '../../advice/aspect.js';
import type { Observer } from '../../advice/observer.js';
import { now } from '../../system/clock.js';
import type { Snapshots } from '../../values/snapshot.js';
import { durationHistogramOf, type Recorder } from './duration-histogram.js';
import { registry } from './registry.js';
import { reportSdkFailure } from './sdk-failure.js';

interface TimedCall {
  readonly signature: Signature;
  readonly start: number;
}

/** A call that several entries select counts once. They are looked up only once there is a second entry. */
const shared = { entries: 0, calls: new WeakMap<object, Signature>() };

/** It records on the app's MeterProvider from when that is registered, and until then on what `fallback` gives. */
export function createMetrics(snapshots: Snapshots, fallback: () => Recorder | undefined): Observer<TimedCall, void> {
  const attributes = new WeakMap<Signature, Api.Attributes>();
  let own: { readonly provider: Api.MeterProvider; readonly histogram: Recorder } | undefined;
  shared.entries++;

  function recorder(): Recorder | undefined {
    const provider = registry().metrics;
    if (!provider) return fallback();
    if (own?.provider !== provider) own = { provider, histogram: durationHistogramOf(provider) };
    return own.histogram;
  }

  function attributesOf(signature: Signature): Api.Attributes {
    if (!attributes.has(signature)) attributes.set(signature, { 'code.function.name': signature.fullName });
    return attributes.get(signature)!;
  }

  return {
    begin({ signature, key }) {
      if (shared.entries > 1) {
        if (shared.calls.get(key) === signature) return undefined;
        shared.calls.set(key, signature);
      }
      return { signature, start: now() };
    },
    enter() {},
    exit() {},
    end({ signature, start }, outcome, hasThrown, time) {
      try {
        const seconds = Math.max(0, (time ?? now()) - start) / 1000;
        const usual = attributesOf(signature);
        recorder()?.record(seconds, hasThrown ? { ...usual, 'error.type': snapshots.error(outcome).name } : usual);
      } catch (error) {
        reportSdkFailure(error, 'a measurement');
      }
    },
  };
}
