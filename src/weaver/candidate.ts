import type { Placement } from '../advice/advisor.js';
import { UNADVISED, withAdvisor } from '../advice/chain.js';
import type { Signature } from '../advice/aspect.js';
import { withFlow } from '../advice/flows.js';
import { shortcutFor } from '../advice/shortcuts.js';
import type { Link } from '../advice/wrapper.js';
import type { CallTest } from '../pointcut/match.js';
import { type Environment, matchMethod } from '../pointcut/matcher.js';
import type { Method } from '../pointcut/model.js';
import type { Definition } from '../source/survey/survey.js';
import type { Patch } from './patch.js';
import { Progress, type Rule } from './rule.js';

/** A method that rules may select. A field has one, however many instances there are. */
export interface Candidate extends Link {
  readonly method: Method;
  readonly definition: Definition | undefined;
  signature(): Signature;
  isSelected: boolean;
  /** For the function that was last found for it. A field has none. */
  patch: Patch | undefined;
}

/** Matches the rules against a method, and gives it the chain of those that may apply. */
export function select(candidate: Candidate, rules: readonly Rule[], environment: Environment): void {
  let invoke = UNADVISED;
  let sole: Placement | undefined;
  let isSelected = false;
  const insideOut = rules.toReversed();
  for (const rule of insideOut) {
    const match = matchMethod(rule.pointcut, candidate.method, environment);
    if (match === false) continue;
    isSelected = true;
    rule.note(match === true ? Progress.Matched : Progress.Possible);
    const test = match === true ? undefined : noting(match, rule);
    if (!rule.advisor) continue;
    const placement = { advisor: rule.advisor, signature: candidate.signature(), isGated: test !== undefined };
    sole = invoke === UNADVISED ? placement : undefined;
    invoke = withAdvisor(invoke, placement, test);
  }
  // A call enters its flows before any advice asks about them, and an inner flow before the one around it.
  for (const rule of insideOut) {
    for (const flow of rule.flows.toReversed()) {
      const match = matchMethod(flow.inner, candidate.method, environment);
      if (match === false) continue;
      isSelected = true;
      if (rule.advisor) [invoke, sole] = [withFlow(invoke, flow, match), undefined];
    }
  }
  const shortcut = sole && shortcutFor(sole);
  candidate.invoke = shortcut?.invoke ?? invoke;
  candidate.lead = shortcut?.lead;
  candidate.soleSignature = sole?.signature;
  candidate.isSelected = isSelected;
}

function noting(test: CallTest, rule: Rule): CallTest {
  let reached = Progress.Possible;
  return (call) => {
    const isMatch = test(call);
    const progress = isMatch ? Progress.Matched : Progress.Refused;
    if (progress > reached) rule.note((reached = progress));
    return isMatch;
  };
}
