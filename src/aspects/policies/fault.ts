import { type Call, failure } from './call.js';
import { policyError } from './errors.js';
import type { Definition } from './policy.js';
import { startTimer } from './time.js';

interface Options {
  readonly rate: number;
  readonly delay?: number;
  readonly error?: string;
}

export const fault: Definition<Options> = (options) => {
  const { rate, delay = 0, error } = options;
  const fails = error !== undefined || options.delay === undefined;

  function strike(call: Call): void {
    if (fails) call.answer(failure(policyError('InjectedError', error ?? `a fault was injected into ${call.name}`)));
    else call.attempt(call.answer);
  }

  /** Only its result can show that the method gives a promise, so the delay comes after the method. */
  function holdAnswer(call: Call): void {
    call.attempt((outcome) => {
      if (outcome.via !== 'return') return void startTimer(delay, () => call.answer(outcome));
      call.refuseSynchronous();
      call.answer(outcome);
    });
  }

  return () => (call) => {
    if (Math.random() >= rate) return call.pass();
    if (delay === 0) return fails ? strike(call) : call.pass();
    if (call.canWait) return void startTimer(delay, () => strike(call));
    if (!fails) return holdAnswer(call);
    call.refuseSynchronous();
    strike(call);
  };
};
