// What a step of a chain needs when its pointcut holds an `if`, which runs the user's code and so may throw.
import type { Advisor } from '../advice/advisor.js';
import type { Signature } from '../advice/aspect.js';
import { type Chain, chainOf } from '../advice/chain.js';
import { conditionsOf } from '../pointcut/clauses.js';
import type { CallTest, Match } from '../pointcut/match.js';
import { printPointcut } from '../pointcut/print.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { isEvaluating } from '../system/expression.js';
import { withoutAdvice } from '../system/guard.js';
import { lazy } from '../system/memo.js';
import { rejectedPromise } from '../system/realms.js';
import type * as Warnings from '../values/condition-warning.js';

type Warning = ReturnType<typeof Warnings.createConditionWarning>;

/** Nothing for a pointcut without a condition. */
const warnings = new WeakMap<Pointcut, (() => Warning) | undefined>();

function warningOf(pointcut: Pointcut, { redact = [] }: Advisor): (() => Warning) | undefined {
  if (!warnings.has(pointcut)) {
    const subject = [...new Set(conditionsOf(pointcut).map(printPointcut))].join(' or ');
    const create = (): Warning =>
      (require('../values/condition-warning.js') as typeof Warnings).createConditionWarning(subject, redact);
    warnings.set(pointcut, subject === '' ? undefined : lazy(create));
  }
  return warnings.get(pointcut);
}

/**
 * Has `addStep` add a step that goes by the match. If a condition throws, an observer skips the call, and for other
 * advice the call fails.
 */
export function withConditions<Given extends Match | undefined>(
  { pointcut, advisor, signature }: { pointcut: Pointcut; advisor: Advisor; signature: Signature },
  match: Given,
  addStep: (match: Given | CallTest) => Chain,
): Chain {
  const warning = typeof match === 'function' ? warningOf(pointcut, advisor) : undefined;
  if (!warning) return addStep(match);
  const test = match as CallTest;
  const chain = addStep(({ target, args, bound }) => {
    // `cflow` is tested even while advice is switched off, so a condition that calls a woven method would never end.
    if (isEvaluating()) return false;
    try {
      return test({ target, args, bound, signature });
    } catch (error) {
      if (!advisor.observer) throw error;
      withoutAdvice(() => warning()(error, { signature, args }));
      return false;
    }
  });
  if (advisor.observer || !signature.isAsync) return chain;
  return chainOf((fn, target, args) => {
    try {
      return chain.invoke(fn, target, args);
    } catch (error) {
      return rejectedPromise(error);
    }
  });
}
