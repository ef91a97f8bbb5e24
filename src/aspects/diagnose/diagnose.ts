import type { Observing } from '../../advice/observer.js';
import type { RunningApp } from '../built-ins.js';
import { createTrace, type TraceOptions } from '../trace/trace.js';
import { createSampler } from './sampler.js';

/** The `diagnose` aspect: `trace` with samples of the stack. It is on every function, so it must hide no rejection. */
export function createDiagnose(options: TraceOptions, app: Pick<RunningApp, 'frameAt'>): Observing {
  const trace = createTrace(options, app, (writer) => createSampler(writer, app.frameAt));
  return { ...trace, observer: { ...trace.observer, leavesPromises: true } };
}
