import type { StrictAdvisor } from '../advice/unawaited.js';
import { type Flow, flowsOf } from '../pointcut/clauses.js';
import type { Selector } from '../pointcut/selector.js';

/** A pointcut and what to do at it. The weaver is given rules outermost first. */
export interface Rule extends Selector {
  readonly flows: readonly Flow[];
  /** Without one, the functions are made ready and nothing runs. */
  readonly advisor: StrictAdvisor | undefined;
  /** Told when a method is selected, when a call's values first fail the test, and when they first pass it. */
  readonly note: (progress: Progress) => void;
  /** Told, in place of the usual warning, why a function that it selects cannot have its advice. */
  readonly onObstacle?: ((cause: string, advice: string) => void) | undefined;
}

/** How near a rule has come to running. */
export const enum Progress {
  Nothing,
  /** Methods were selected, subject to their calls' values. */
  Possible,
  Refused,
  Matched,
}

export function createRule(selector: Selector, advisor: Rule['advisor'], note: Rule['note'] = () => {}): Rule {
  const { pointcut, kinds, needsValues } = selector;
  return { pointcut, kinds, needsValues, flows: flowsOf(pointcut), advisor, note };
}
