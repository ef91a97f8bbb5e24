import { type Call, failure } from './call.js';
import { inThisContext } from './context.js';
import { policyError } from './errors.js';
import { type Definition, needed } from './policy.js';

interface Options {
  readonly concurrency?: number;
  readonly queue: number;
}

const { queueMicrotask } = globalThis;

export const limit: Definition<Options> = (options) => {
  const concurrency = needed(options.concurrency, 'concurrency', 10);
  return () => {
    const waiting: (() => void)[] = [];
    let running = 0;

    function run(call: Call): void {
      call.attempt((outcome) => {
        // The place goes straight to the next in line, so that no newcomer takes it. The stack stays flat.
        const next = running <= concurrency ? waiting.shift() : undefined;
        if (next) queueMicrotask(next);
        else running--;
        if (outcome.via === 'return' && !outcome.hasFailed) call.refuseSynchronous();
        call.answer(outcome);
      });
    }

    return (call) => {
      if (running < concurrency || !call.canWait) {
        running++;
        run(call);
      } else if (waiting.length < options.queue) {
        waiting.push(inThisContext(() => run(call)));
      } else {
        const message = `${call.name} is at its limit of ${concurrency} running and ${options.queue} waiting calls`;
        call.answer(failure(policyError('QueueFullError', message)));
      }
    };
  };
};
