import { policyError } from './errors.js';
import { failure } from './outcome.js';
import { type PolicyFactory, needed } from './policy.js';
import { startTimer } from './time.js';

/** Node exits when only a promise that nothing can settle is left. A timeout up to this long still gets to fire. */
const MAX_HOLD_MS = 2000;

export const timeout: PolicyFactory<{ readonly after?: number }> = (options) => {
  const after = needed(options.after, 'after', 5000);
  return () => (call) => {
    const expire = (): void =>
      call.abandon(failure(policyError('TimeoutError', `${call.name} took longer than ${after} ms`)));
    const cancel = startTimer(after, expire, after <= MAX_HOLD_MS);
    call.attempt((outcome) => {
      cancel();
      if (outcome.via === 'return' && !outcome.hasFailed) call.refuseSynchronous();
      call.answer(outcome);
    });
  };
};
