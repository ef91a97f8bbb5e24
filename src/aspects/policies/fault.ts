import type { Call } from './call.js';
import { warnOfMissingCompletion } from './completion-warning.js';
import { policyError } from './errors.js';
import { failure, type Outcome } from './outcome.js';
import type { PolicyFactory } from './policy.js';
import { startTimer } from './time.js';

interface Options {
  readonly rate: number;
  readonly delay?: number;
  readonly error?: string;
}

export const fault: PolicyFactory<Options> = (options) => {
  const { rate, delay = 0, error } = options;
  const fails = error !== undefined || options.delay === undefined;

  function injected({ name }: Call): Outcome {
    return failure(policyError('InjectedError', error ?? `a fault was injected into ${name}`));
  }

  function disturb(call: Call): void {
    if (!fails) return call.attempt(call.answer);
    warnOfMissingCompletion(call, 'fault');
    call.answer(injected(call));
  }

  /** Only its result can show that a plain method gives a promise, so the method runs first. */
  function disturbAfterwards(call: Call): void {
    call.attempt((outcome) => {
      if (outcome.via !== 'return') return void startTimer(delay, () => call.answer(fails ? injected(call) : outcome));
      call.refuseSynchronous();
      call.answer(outcome);
    });
  }

  return () => (call) => {
    if (Math.random() >= rate || (delay === 0 && !fails)) call.pass();
    else if (delay === 0) disturb(call);
    else if (call.canWait) startTimer(delay, () => disturb(call));
    else disturbAfterwards(call);
  };
};
