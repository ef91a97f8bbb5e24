import type { Call } from './call.js';
import { inThisContext } from './context.js';
import { policyError } from './errors.js';
import { failure } from './outcome.js';
import { type PolicyFactory, needed } from './policy.js';

interface Options {
  readonly concurrency?: number;
  readonly queue: number;
}

const { queueMicrotask } = globalThis;

export const limit: PolicyFactory<Options> = (options) => {
  const concurrency = needed(options.concurrency, 'concurrency', 10);
  return () => {
    const waiting: { readonly call: Call; start(): void }[] = [];
    let running = 0;

    /** A call that has timed out in the queue never runs. The oldest are the first to time out. */
    function dropAbandoned(): void {
      while (waiting[0]?.call.abandonment) {
        const { call } = waiting.shift()!;
        call.answer(call.abandonment!);
      }
    }

    function run(call: Call): void {
      call.attempt((outcome) => {
        dropAbandoned();
        // The place goes straight to the next in line, so that no newcomer takes it. The microtask keeps the stack flat.
        const next = running <= concurrency ? waiting.shift() : undefined;
        if (next) queueMicrotask(next.start);
        else running--;
        if (outcome.via === 'return' && !outcome.hasFailed) call.refuseSynchronous();
        call.answer(outcome);
      });
    }

    return (call) => {
      dropAbandoned();
      if (running < concurrency || !call.canWait) {
        running++;
        run(call);
      } else if (waiting.length < options.queue) {
        waiting.push({ call, start: inThisContext(() => run(call)) });
      } else {
        const message = `${call.name} is at its limit of ${concurrency} running and ${options.queue} waiting calls`;
        call.answer(failure(policyError('QueueFullError', message)));
      }
    };
  };
};
