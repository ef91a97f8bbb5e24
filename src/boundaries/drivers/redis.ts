// The commands of `redis`, whose clients, pools and clusters all go through the queue of `@redis/client`.
import { now } from '../../system/clock.js';
import { type AnyFunction, apply } from '../../system/intrinsics.js';
import { intercept, type Interceptor, together } from '../intercept.js';
import { whenLoaded } from '../packages.js';
import { safely } from '../safely.js';
import type { Boundary, Crossing } from '../tracer.js';
import { withOutcome } from './outcome.js';
import { redisName, rowsOf } from './redis-names.js';

type Classes = Record<string, { readonly prototype: object }>;

/** Version 4 of `redis` has version 1 of this package. */
const CLIENT = { name: '@redis/client', majors: [1, 6] } as const;

const end = safely((crossing: Crossing, reply: unknown) => crossing.end({ rows: rowsOf(reply) }));
const fail = safely((crossing: Crossing, error: unknown) => crossing.fail(error));

export const watchRedis: Boundary = (tracer) => {
  /** How long the pool's running task has waited. Its first command takes it. */
  let queued: number | undefined;

  function watch(words: readonly unknown[], promise: unknown): unknown {
    let crossing: Crossing | undefined;
    safely(() => {
      const name = redisName(words[0], words[1], words.length - 1);
      // The heartbeat of `pingInterval` looks just like the app's own PING.
      if (name === undefined || name === 'PING') return;
      crossing = tracer.begin({ kind: 'query', system: 'redis', name, queued });
      queued = undefined;
    })();
    // A command that is not recorded takes the same extra step, or its answer would overtake an earlier one.
    return withOutcome(
      promise,
      (reply) => crossing && end(crossing, reply),
      (error) => crossing && fail(crossing, error),
    );
  }

  const addCommand: Interceptor<object> = (original, queue, args) =>
    watch(args[0] as unknown[], apply(original, queue, args));

  const addBatch: Interceptor<object> = (original, queue, args) => {
    const commands = args[0] as readonly { readonly args: unknown[] }[];
    return (apply(original, queue, args) as unknown[]).map((promise, index) => watch(commands[index]!.args, promise));
  };

  /** A task that has to wait is started by the task before it. */
  const execute: Interceptor<object> = (original, pool, [task, ...rest]) => {
    if (typeof task !== 'function') return apply(original, pool, [task, ...rest]);
    const [underCaller, askedAt] = [tracer.capture(), now()];
    function run(...args: unknown[]): unknown {
      queued = now() - askedAt;
      try {
        return underCaller(() => apply(task as AnyFunction, undefined, args));
      } finally {
        queued = undefined;
      }
    }
    return apply(original, pool, [run, ...rest]);
  };

  function watchQueues({ prototype }: Classes[string]): () => void {
    const undo = intercept(prototype, 'addCommand', addCommand);
    return 'addBatch' in prototype ? together(undo, intercept(prototype, 'addBatch', addBatch)) : undo;
  }

  return together(
    whenLoaded<Classes>({
      ...CLIENT,
      path: 'dist/lib/client/commands-queue\\.js',
      patch: (exports) => watchQueues(exports.default!),
    }),
    whenLoaded<Classes>({
      ...CLIENT,
      path: 'dist/lib/client/pool\\.js',
      patch: ({ RedisClientPool }) => intercept(RedisClientPool!.prototype, 'execute', execute),
    }),
  );
};
