import { policyError } from './errors.js';
import { failure } from './outcome.js';
import { type PolicyFactory, errorTestOf } from './policy.js';
import { appTime, isWithin } from './time.js';

interface Options {
  readonly failures: number;
  readonly openFor: number;
  readonly on?: string;
}

/** A new object at each change, so that a call which began in an earlier state changes nothing. */
type State =
  | { readonly isOpen: false; failuresInRow: number }
  | { readonly isOpen: true; since: number; cause: unknown };

const closed = (): State => ({ isOpen: false, failuresInRow: 0 });
const opened = (cause: unknown): State => ({ isOpen: true, since: appTime(), cause });

export const breaker: PolicyFactory<Options> = ({ failures, openFor, on }, setting) => {
  const counts = errorTestOf(on, setting);
  return () => {
    let state = closed();

    function note(hasFailed: boolean, cause: unknown): void {
      if (state.isOpen) state = hasFailed ? opened(cause) : closed();
      else if (!hasFailed) state.failuresInRow = 0;
      else if (++state.failuresInRow >= failures) state = opened(cause);
    }

    return (call) => {
      const begun = state;
      if (begun.isOpen) {
        if (isWithin(begun.since, openFor)) {
          const message = `the circuit breaker of ${call.name} is open`;
          return call.answer(failure(policyError('BreakerOpenError', message, { cause: begun.cause })));
        }
        // This call is the trial. Should it hang, another is tried after as long again.
        begun.since = appTime();
      }
      call.attempt((outcome) => {
        if (state === begun) note(outcome.hasFailed && counts(outcome.value), outcome.value);
        call.answer(outcome);
      });
    };
  };
};
