import type { Advisor } from '../advice/advisor.js';
import { type Flow, flowsOf } from '../pointcut/clauses.js';
import type { Pointcut } from '../pointcut/syntax.js';

/** A pointcut and what to do at it. The weaver is given rules outermost first. */
export interface Rule {
  readonly pointcut: Pointcut;
  readonly flows: readonly Flow[];
  /** Without one, the methods are wrapped and nothing runs. */
  readonly advisor: Advisor | undefined;
  /** Told when a method is selected, when a call's values first fail the test, and when they first pass it. */
  readonly note: (progress: Progress) => void;
}

/** How near a rule has come to running. */
export const enum Progress {
  Nothing,
  /** Methods were selected, subject to their calls' values. */
  Possible,
  Refused,
  Matched,
}

export function createRule(pointcut: Pointcut, advisor: Advisor | undefined, note: Rule['note'] = () => {}): Rule {
  return { pointcut, flows: flowsOf(pointcut), advisor, note };
}
