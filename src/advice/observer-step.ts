// The step of an advice chain that tells an observer of a call.
import type { CallTest } from '../pointcut/match.js';
import { OBSERVERS_GUARD } from '../system/guard.js';
import { isObject } from '../system/intrinsics.js';
import { boundBy, type Invoke } from './advisor.js';
import { observe, type Watch } from './observation.js';
import { IDLE } from './probe.js';
import { rethrow } from './results.js';

const guard = OBSERVERS_GUARD;

/** The same steps as a probe takes, around the inner advice. */
export function withObserver(next: Invoke, watch: Watch, test: CallTest | undefined, isConstructor: boolean): Invoke {
  return (fn, target, args) => {
    const probe = test === undefined || (!guard.isRaised && boundBy(test, target, args)) ? observe(watch, args) : IDLE;
    if (probe === IDLE) return next(fn, target, args);
    try {
      const result = next(fn, target, args);
      if (!isConstructor || isObject(result)) return probe.returns(result);
      probe.returns(target);
      return result;
    } catch (error) {
      probe.error = error;
      return rethrow(error);
    } finally {
      if (probe.leaves()) probe.passed = args;
    }
  };
}
