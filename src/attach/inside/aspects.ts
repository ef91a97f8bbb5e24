// The built-in aspects of an attach, behind a gate that keeps to its limits.
import channels = require('node:diagnostics_channel');
import { releaseFlows } from '../../advice/flows.js';
import type { Observer, Observing } from '../../advice/observer.js';
import type { Watcher } from '../../agent/shared-probes.js';
import type * as Diagnose from '../../aspects/diagnose/diagnose.js';
import type * as Log from '../../aspects/log/log.js';
import type * as Stats from '../../aspects/stats/stats.js';
import type * as Trace from '../../aspects/trace/trace.js';
import { flowsOf } from '../../pointcut/clauses.js';
import type { FrameFinder } from '../../weaver/frames.js';
import type { Plan, PlanEntry } from '../protocol.js';
import type { Connection, Output } from './output.js';

export interface Aspects {
  /** Outermost first. */
  readonly watchers: readonly Watcher[];
  /** Until now, calls pass through: a tree of half-woven code would mislead. */
  start(): void;
  stop(): void;
  calls(): number;
  requests(): number;
  /** The indexes of the entries that have selected nothing. */
  unmatched(): number[];
}

export interface AspectContext {
  readonly output: Output;
  readonly connection: Connection;
  readonly frameAt: FrameFinder;
  /** Whether every function is reached. */
  readonly hasProbes: boolean;
}

const REQUEST_CHANNELS = ['http.server.request.start', 'http2.server.stream.start'];

/** An observer that passes over the calls which fail a test. What it reads of the source is read between turns. */
function gated(observer: Observer, admits: () => boolean): Observer {
  return { ...observer, prepare: undefined, begin: (execution) => (admits() ? observer.begin(execution) : undefined) };
}

function createAspect({ aspect, options }: PlanEntry, { output, frameAt, hasProbes }: AspectContext): Observing {
  const { admits } = output;
  switch (aspect) {
    case 'log': {
      const log = (require('../../aspects/log/log.js') as typeof Log).createLog(options, { frameAt });
      // Copying the arguments costs more than all else, so it is spared for a line that has no room.
      return { ...log, observer: gated(log.observer, admits) };
    }
    case 'trace': {
      const { createTrace } = require('../../aspects/trace/trace.js') as typeof Trace;
      return createTrace({ ...options, dir: undefined, admits }, { frameAt });
    }
    case 'stats':
      return (require('../../aspects/stats/stats.js') as typeof Stats).createTimings(options as Stats.StatsOptions);
    case 'diagnose': {
      const { createDiagnose } = require('../../aspects/diagnose/diagnose.js') as typeof Diagnose;
      return createDiagnose({ dir: undefined, ...options, callers: !hasProbes }, { frameAt });
    }
  }
}

export function createAspects({ entries, settings }: Plan, context: AspectContext): Aspects {
  // Lines and trees are counted where they are printed.
  const maxCalls = entries.every(({ aspect }) => aspect === 'stats') ? (settings.calls ?? Infinity) : Infinity;
  const aspects = entries.map((entry) => createAspect(entry, context));
  const matched = new Set<number>();
  let isStarted = false;
  let isCounted = false;
  let calls = 0;
  let ended = 0;
  let requests = 0;
  const countRequest = (): void => void requests++;

  const counting: Observer = {
    begin() {
      isCounted = isStarted && calls < maxCalls;
      if (isCounted) calls++;
      return isCounted && maxCalls < Infinity ? true : undefined;
    },
    hasMuted: (signature) => aspects.every(({ observer }) => observer.hasMuted?.(signature)),
    enter() {},
    exit() {},
    end: () => void (++ended === maxCalls && context.connection.finish()),
  };

  const watchers = entries.map(({ pointcut, kinds }, index): Watcher => {
    // Without the counter, nothing watches the promise of a plain function, and a muted function costs least.
    const admits = entries[index]!.aspect === 'diagnose' ? () => isStarted : () => isCounted;
    return { pointcut, kinds, observer: gated(aspects[index]!.observer, admits), note: () => matched.add(index) };
  });
  const counted = entries.filter(({ aspect }) => aspect !== 'diagnose');
  /** Outermost, so that a call which several entries select counts once. */
  const counter: Watcher = {
    // A copy, since a `cflow` is known by its identity and would be entered twice.
    pointcut: { kind: 'or', operands: structuredClone(counted.map(({ pointcut }) => pointcut)) },
    kinds: counted.flatMap(({ kinds }) => kinds),
    observer: counting,
  };

  return {
    watchers: counted.length > 0 ? [counter, ...watchers] : watchers,
    start() {
      for (const aspect of aspects) aspect.start?.();
      if (counted.length === 0) for (const name of REQUEST_CHANNELS) channels.subscribe(name, countRequest);
      isStarted = true;
    },
    stop() {
      if (flowsOf(counter.pointcut).length > 0) releaseFlows();
      for (const name of REQUEST_CHANNELS) channels.unsubscribe(name, countRequest);
      if (isStarted) for (const aspect of aspects) aspect.stop?.();
      isStarted = false;
    },
    calls: () => calls,
    requests: () => requests,
    unmatched: () => [...entries.keys()].filter((index) => !matched.has(index)),
  };
}
