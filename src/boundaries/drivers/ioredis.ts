// The commands of `ioredis`. A pipeline or a cluster may send a command long after it was made, so each remembers who
// asked. Its callback hangs on a promise, and so runs under that caller anyway.
import { now } from '../../system/clock.js';
import { apply } from '../../system/intrinsics.js';
import { intercept, together } from '../intercept.js';
import { whenLoaded } from '../packages.js';
import { safely } from '../safely.js';
import type { Boundary, Crossing, Tracer } from '../tracer.js';
import { redisName, rowsOf } from './redis-names.js';

interface Command {
  readonly name: unknown;
  readonly args: readonly unknown[];
  resolve(reply: unknown): unknown;
  reject(error: unknown): unknown;
}

interface Query {
  readonly underCaller: ReturnType<Tracer['capture']>;
  crossing?: Crossing;
  firstSentAt?: number;
  queued?: number;
}

interface Client {
  readonly status: string;
}

type Exports = { readonly default: { readonly prototype: object } };

const IOREDIS = { name: 'ioredis', majors: [5, 6] } as const;

export const watchIoredis: Boundary = (tracer) => {
  const queries = new WeakMap<object, Query>();

  const end = safely(({ crossing, queued }: Query, reply: unknown) => crossing?.end({ queued, rows: rowsOf(reply) }));
  const fail = safely(({ crossing, queued }: Query, error: unknown) => crossing?.fail(error, { queued }));

  /** A handler on the command's promise would hide an unhandled rejection. */
  const prepare = safely((command: Command) => {
    const query: Query = { underCaller: queries.get(command)?.underCaller ?? tracer.capture() };
    const { resolve, reject } = command;
    queries.set(command, query);
    // Written as `command.resolve = () => {}`, each function would be put in V8's old generation.
    Object.assign(command, {
      resolve: (reply: unknown) => (end(query, reply), apply(resolve, command, [reply])),
      reject: (error: unknown) => (fail(query, error), apply(reject, command, [error])),
    });
  });

  /** A command that found no connection is sent a second time. */
  const send = safely(({ status }: Client, command: Command) => {
    const query = queries.get(command);
    if (query?.firstSentAt !== undefined) return void (query.queued = now() - query.firstSentAt);
    const name = query && redisName(command.name, command.args[0], command.args.length);
    const isReadyCheck = name === 'INFO' && status === 'connect';
    if (!query || name === undefined || isReadyCheck) return;
    query.firstSentAt = now();
    query.crossing = query.underCaller(() => tracer.begin({ kind: 'query', system: 'redis', name }));
  });

  return together(
    whenLoaded<Exports>({
      ...IOREDIS,
      path: 'built/Command\\.js',
      patch: (exports) =>
        intercept<Command>(exports.default.prototype, 'initPromise', (original, command, args) => {
          apply(original, command, args);
          prepare(command);
        }),
    }),
    whenLoaded<Exports>({
      ...IOREDIS,
      path: 'built/Redis\\.js',
      patch: (exports) =>
        intercept<Client>(exports.default.prototype, 'sendCommand', (original, client, args) => {
          send(client, args[0] as Command);
          return apply(original, client, args);
        }),
    }),
  );
};
