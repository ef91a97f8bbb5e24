import { MAX_TIMER_MS } from '../../system/clock.js';
import type { Call } from './call.js';
import { type PolicyFactory, errorTestOf } from './policy.js';
import { startTimer } from './time.js';

interface Options {
  readonly attempts: number;
  readonly delay: number;
  readonly multiplier: number;
  readonly maxDelay?: number;
  readonly jitter: number;
  readonly on?: string;
}

export const retry: PolicyFactory<Options> = (options, setting) => {
  const { attempts, delay, multiplier, maxDelay = MAX_TIMER_MS, jitter } = options;
  const counts = errorTestOf(options.on, setting);

  function waitAfter(failures: number): number {
    const planned = delay && Math.min(delay * multiplier ** (failures - 1), maxDelay);
    return Math.max(0, Math.min(planned + jitter * (2 * Math.random() - 1), maxDelay));
  }

  function run(call: Call, attempt: number): void {
    if (call.abandonment) return call.answer(call.abandonment);
    call.attempt((outcome) => {
      if (!outcome.hasFailed || attempt >= attempts || !counts(outcome.value)) return call.answer(outcome);
      if (delay === 0 && jitter === 0) return run(call, attempt + 1);
      if (call.canWait) return void startTimer(waitAfter(attempt), () => run(call, attempt + 1));
      call.refuseSynchronous();
      call.answer(outcome);
    });
  }

  return () => (call) => run(call, 1);
};
