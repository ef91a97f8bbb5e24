// The built-in aspects of an attach, behind a gate that keeps to its limits.
import { releaseFlows } from '../../advice/flows.js';
import type { Observer, Observing } from '../../advice/observer.js';
import type * as Log from '../../aspects/log/log.js';
import type * as Stats from '../../aspects/stats/stats.js';
import type * as Trace from '../../aspects/trace/trace.js';
import { DEFAULT_KINDS } from '../../pointcut/selector.js';
import type { Pointcut } from '../../pointcut/syntax.js';
import { OBSERVERS_GUARD } from '../../system/guard.js';
import { createRule, type Rule } from '../../weaver/rule.js';
import type { AspectName, Plan, Settings } from '../protocol.js';
import type { Connection, Output } from './output.js';

export interface Aspects {
  readonly rules: readonly Rule[];
  /** Until now, calls pass through: a tree of half-woven code would mislead. */
  start(): void;
  stop(): void;
  calls(): number;
  /** The indexes of the entries that have selected nothing. */
  unmatched(): number[];
}

/** An observer that passes over the calls which fail a test. What it reads of the source is read between turns. */
function gated(observer: Observer, admits: () => boolean): Observer {
  return { ...observer, prepare: undefined, begin: (execution) => (admits() ? observer.begin(execution) : undefined) };
}

function createAspect(aspect: AspectName, settings: Settings, { admits }: Output): Observing {
  const { slowerThan, redact, values, every, isJson } = settings;
  switch (aspect) {
    case 'log': {
      const { createLog } = require('../../aspects/log/log.js') as typeof Log;
      const log = createLog({ format: isJson ? 'json' : 'text', slowerThan, redact });
      // Copying the arguments costs more than all else, so it is spared for a line that has no room.
      return { ...log, observer: gated(log.observer, admits) };
    }
    case 'trace': {
      const { createTrace } = require('../../aspects/trace/trace.js') as typeof Trace;
      return createTrace({ dir: undefined, print: true, requests: true, slowerThan, redact, values, admits });
    }
    case 'stats':
      return (require('../../aspects/stats/stats.js') as typeof Stats).createTimings({ every });
  }
}

export function createAspects({ entries, settings }: Plan, output: Output, connection: Connection): Aspects {
  // Lines and trees are counted where they are printed.
  const maxCalls = entries.every(({ aspect }) => aspect === 'stats') ? (settings.calls ?? Infinity) : Infinity;
  const aspects = entries.map(({ aspect }) => createAspect(aspect, settings, output));
  const matched = new Set<number>();
  let isStarted = false;
  let isCounted = false;
  let calls = 0;
  let ended = 0;

  /** What has loaded can only be patched, which reaches methods alone. */
  function ruleOf(pointcut: Pointcut, observer: Observer, note?: () => void): Rule {
    const selector = { pointcut, kinds: DEFAULT_KINDS, needsValues: true };
    return createRule(selector, { observer, name: 'attach', guard: OBSERVERS_GUARD }, note);
  }

  const counting: Observer = {
    begin() {
      isCounted = isStarted && calls < maxCalls;
      if (isCounted) calls++;
      return isCounted && maxCalls < Infinity ? true : undefined;
    },
    enter() {},
    exit() {},
    end: () => void (++ended === maxCalls && connection.finish()),
  };

  // A copy, since a `cflow` is known by its identity and would be entered twice.
  const operands = structuredClone(entries.map(({ pointcut }) => pointcut));
  /** Outermost, so that a call which several entries select counts once. */
  const counter = ruleOf({ kind: 'or', operands }, counting);
  const rules = entries.map(({ pointcut }, index) =>
    ruleOf(
      pointcut,
      gated(aspects[index]!.observer, () => isCounted),
      () => matched.add(index),
    ),
  );

  return {
    rules: [counter, ...rules],
    start() {
      for (const aspect of aspects) aspect.start?.();
      isStarted = true;
    },
    stop() {
      if (counter.flows.length > 0) releaseFlows();
      if (isStarted) for (const aspect of aspects) aspect.stop?.();
      isStarted = false;
    },
    calls: () => calls,
    unmatched: () => [...entries.keys()].filter((index) => !matched.has(index)),
  };
}
