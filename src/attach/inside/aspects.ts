// The built-in aspects of an attach, behind a gate that keeps to its limits.
import type { Advice, ProceedingJoinPoint } from '../../advice/aspect.js';
import { releaseFlows } from '../../advice/flows.js';
import { createGuard } from '../../advice/guard.js';
import { observe } from '../../advice/outcome.js';
import type * as Log from '../../aspects/log/log.js';
import type * as Stats from '../../aspects/stats/stats.js';
import type * as Trace from '../../aspects/trace/trace.js';
import type { Pointcut } from '../../pointcut/syntax.js';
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

type Around = (joinPoint: ProceedingJoinPoint) => unknown;

function createAdvice(aspect: AspectName, settings: Settings, { admits }: Output): Advice {
  const { slowerThan, redact, values, every, isJson } = settings;
  switch (aspect) {
    case 'log': {
      const { createLog } = require('../../aspects/log/log.js') as typeof Log;
      const log = createLog({ format: isJson ? 'json' : 'text', slowerThan, redact });
      // Copying the arguments costs more than all else, so it is spared for a line that has no room.
      return { ...log, around: (joinPoint) => (admits() ? log.around!(joinPoint) : joinPoint.proceed()) };
    }
    case 'trace': {
      const { createTrace } = require('../../aspects/trace/trace.js') as typeof Trace;
      return createTrace({ dir: undefined, print: true, slowerThan, redact, values, admits });
    }
    case 'stats':
      return (require('../../aspects/stats/stats.js') as typeof Stats).createTimings({ every });
  }
}

export function createAspects({ entries, settings }: Plan, output: Output, connection: Connection): Aspects {
  // Lines and trees are counted where they are printed.
  const maxCalls = entries.every(({ aspect }) => aspect === 'stats') ? (settings.calls ?? Infinity) : Infinity;
  const advices = entries.map(({ aspect }) => createAdvice(aspect, settings, output));
  const matched = new Set<number>();
  let isStarted = false;
  let isCounted = false;
  let calls = 0;
  let ended = 0;

  function ruleOf(pointcut: Pointcut, around: Around, note?: () => void): Rule {
    return createRule(pointcut, { around, name: 'attach', guard: createGuard() }, note);
  }

  function end(): void {
    if (++ended === maxCalls) connection.finish();
  }
  const ending = { returned: end, threw: end };

  // A copy, since a `cflow` is known by its identity and would be entered twice.
  const operands = structuredClone(entries.map(({ pointcut }) => pointcut));
  /** Outermost, so that a call which several entries select counts once. */
  const counter = ruleOf({ kind: 'or', operands }, (joinPoint) => {
    isCounted = isStarted && calls < maxCalls;
    if (isCounted) calls++;
    return isCounted && maxCalls < Infinity ? observe(joinPoint, ending, undefined) : joinPoint.proceed();
  });
  const rules = entries.map(({ pointcut }, index) => {
    const advice = advices[index]!;
    const around: Around = (joinPoint) => (isCounted ? advice.around!(joinPoint) : joinPoint.proceed());
    return ruleOf(pointcut, around, () => matched.add(index));
  });

  return {
    rules: [counter, ...rules],
    start() {
      for (const advice of advices) advice.start?.();
      isStarted = true;
    },
    stop() {
      if (counter.flows.length > 0) releaseFlows();
      if (isStarted) for (const advice of advices) advice.stop?.();
      isStarted = false;
    },
    calls: () => calls,
    unmatched: () => [...entries.keys()].filter((index) => !matched.has(index)),
  };
}
