import type * as Api from '@opentelemetry/api';
import { SCOPE } from '../../report/export/otel-conventions.js';

/** The semantic conventions' bounds for a duration in seconds, with smaller ones in front: a method is quicker than a request. */
const BOUNDS = [
  0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10,
];

export interface Recorder {
  record(seconds: number, attributes: Api.Attributes): void;
}

export function durationHistogramOf(provider: Api.MeterProvider): Recorder {
  return provider.getMeter(SCOPE.name, SCOPE.version).createHistogram('heddle.call.duration', {
    description: 'Duration of calls of woven functions.',
    unit: 's',
    advice: { explicitBucketBoundaries: BOUNDS },
  });
}
