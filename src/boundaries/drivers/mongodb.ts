// The commands of `mongodb`, and so of Mongoose. `Server.command` takes a connection from the pool and sends one
// command. Handshakes and heartbeats do not go through it.
import { now } from '../../system/clock.js';
import { type AnyFunction, apply, getOwnPropertyDescriptor } from '../../system/intrinsics.js';
import { intercept, type Interceptor, together } from '../intercept.js';
import { whenLoaded } from '../packages.js';
import { safely } from '../safely.js';
import type { Boundary, Crossing } from '../tracer.js';
import { commandOf, mongoName, type Operation } from './mongodb-names.js';
import { withOutcome } from './outcome.js';

type Classes = Record<string, { readonly prototype: object }>;

interface Query {
  crossing?: Crossing;
  queued?: number;
}

/** A plain document, or in newer versions one that is parsed on demand. */
interface Reply {
  readonly n?: unknown;
  readonly cursor?: { readonly firstBatch?: unknown[]; readonly nextBatch?: unknown[] };
  readonly writeErrors?: unknown;
  readonly batchSize?: number;
  getNumber?(key: string): number | null;
  has?(key: string): boolean;
}

const MONGODB = { name: 'mongodb', majors: [5, 7] } as const;

/** Some releases of version 6 pass the class of the reply where older ones pass a callback. */
function isCallback(value: unknown): boolean {
  return typeof value === 'function' && getOwnPropertyDescriptor(value, 'prototype')?.writable !== false;
}

function rowsOf(reply: Reply): number | undefined {
  const rows = reply.getNumber
    ? (reply.batchSize ?? reply.getNumber('n'))
    : ((reply.cursor?.firstBatch ?? reply.cursor?.nextBatch)?.length ?? reply.n);
  return typeof rows === 'number' ? rows : undefined;
}

const fail = safely(({ crossing, queued }: Query, error: unknown) => crossing?.fail(error, { queued }));

/** The server answers a refused write with success, and the driver throws later. */
const end = safely((query: Query, reply: Reply | undefined) => {
  if (reply?.has ? reply.has('writeErrors') : reply?.writeErrors) fail(query, new Error('the server refused a write'));
  else query.crossing?.end({ queued: query.queued, rows: reply ? rowsOf(reply) : undefined });
});

export const watchMongodb: Boundary = (tracer) => {
  /** The query whose `Server.command` is on the stack. */
  let starting: Query | undefined;

  /** Older versions pass a namespace and a command. */
  const begin = safely((query: Query, operation: Operation, command: object) => {
    const name = mongoName(operation.commandName === undefined ? command : commandOf(operation));
    if (name !== undefined) query.crossing = tracer.begin({ kind: 'query', system: 'mongodb', name });
  });

  /** Older versions take a callback, and newer ones give a promise. */
  function follow(
    call: Parameters<Interceptor<object>>,
    resolved: (value: unknown) => void,
    rejected: (error: unknown) => void,
  ): unknown {
    const [original, self, args] = call;
    const callback = args.at(-1);
    if (!isCallback(callback)) return withOutcome(apply(original, self, args), resolved, rejected);
    const underCaller = tracer.capture();
    function done(this: unknown, ...outcome: unknown[]): unknown {
      if (outcome[0]) rejected(outcome[0]);
      else resolved(outcome[1]);
      return underCaller(() => apply(callback as AnyFunction, this, outcome));
    }
    return apply(original, self, args.with(-1, done));
  }

  const command: Interceptor<object> = (...call) => {
    const query: Query = {};
    begin(query, call[2][0] as Operation, call[2][1] as object);
    starting = query;
    try {
      return follow(
        call,
        (reply) => end(query, reply as Reply),
        (error) => fail(query, error),
      );
    } finally {
      starting = undefined;
    }
  };

  const checkOut: Interceptor<object> = (...call) => {
    const [query, askedAt] = [starting, now()];
    const note = (): void => void (query && (query.queued = now() - askedAt));
    return follow(call, note, note);
  };

  return together(
    whenLoaded<Classes>({
      ...MONGODB,
      path: 'lib/sdam/server\\.js',
      patch: ({ Server }) => intercept(Server!.prototype, 'command', command),
    }),
    whenLoaded<Classes>({
      ...MONGODB,
      path: 'lib/cmap/connection_pool\\.js',
      patch: ({ ConnectionPool }) => intercept(ConnectionPool!.prototype, 'checkOut', checkOut),
    }),
  );
};
