// `pg` and its pool. No promise of theirs is touched, so an unhandled rejection stays one.
import { now } from '../../system/clock.js';
import { createHiddenField } from '../../system/hidden-field.js';
import { isObject } from '../../system/intrinsics.js';
import { together } from '../intercept.js';
import { whenLoaded } from '../packages.js';
import { safely } from '../safely.js';
import type { Queries, SqlDriver, Statement } from './sql-queries.js';
import { wrapMethods, wrapOwn } from './wrapping.js';

interface Result {
  readonly rowCount?: number | null;
}

/** A query, a `pg-cursor` or a `pg-query-stream`. */
interface Submittable {
  readonly text?: unknown;
  readonly name?: unknown;
  readonly values?: unknown;
  readonly cursor?: Submittable;
  readonly _result?: Result;
  /** A parser of the app's has thrown this. */
  readonly _canceledDueToError?: unknown;
}

interface Client {
  readonly _queryQueue?: readonly Submittable[];
  /** Its name in older versions. */
  readonly queryQueue?: readonly Submittable[];
}

interface Pool {
  readonly Client?: Function;
  readonly _pendingQueue?: readonly object[];
}

function statementOf(query: unknown, values?: unknown): Statement {
  if (typeof query === 'string') return { system: 'postgresql', text: query, parameters: values };
  const config = (query as Submittable | undefined)?.cursor ?? (query as Submittable | undefined);
  const parameters = Array.isArray(values) ? values : config?.values;
  return { system: 'postgresql', text: config?.text ?? config?.name, parameters };
}

function patchClient(queries: Queries, prototype: object): () => void {
  const seen = createHiddenField<boolean>();

  const watchNewest = safely((client: Client) => {
    const submittable = (client._queryQueue ?? client.queryQueue)?.at(-1);
    if (!submittable || seen.get(submittable)) return;
    seen.set(submittable, true);
    const query = queries.begin(() => statementOf(submittable), client);
    const resume = queries.capture();
    wrapOwn(submittable, 'handleError', ({ _canceledDueToError }, [error], proceed) => {
      query?.fail(_canceledDueToError || error);
      return resume(proceed);
    });
    wrapOwn(submittable, 'handleReadyForQuery', ({ _canceledDueToError, _result }, _, proceed) => {
      if (!_canceledDueToError) query?.end(_result?.rowCount);
      return resume(proceed);
    });
  });

  return wrapMethods<Client>(prototype, {
    // Every form of `query` ends by adding an object to the queue and calling this.
    _pulseQueryQueue: (client, _, proceed) => (watchNewest(client), proceed()),
    _connect: (_, args, proceed) => (queries.bindCallback(args), proceed()),
    end: (_, args, proceed) => (queries.bindCallback(args), proceed()),
  });
}

/** A pool may have clients that are not watched, such as those of `pg-native`. */
function patchPool(queries: Queries, prototype: object, isWatched: (pool: Pool) => boolean): () => void {
  const starts = createHiddenField<number>();

  /** A waiter is the pool's record of one call of `connect`. */
  function noteStart(waiter: unknown): void {
    if (isObject(waiter) && starts.get(waiter) === undefined) starts.set(waiter, now());
  }

  return wrapMethods<Pool>(prototype, {
    query: (pool, [query, values], proceed) =>
      isWatched(pool) ? queries.askPool(() => statementOf(query, values), proceed) : proceed(),
    connect(pool, args, proceed) {
      queries.awaitConnection(args);
      const result = proceed();
      noteStart(pool._pendingQueue?.at(-1));
      return result;
    },
    newClient: (_, [waiter], proceed) => (noteStart(waiter), proceed()),
    _acquireClient(_, [client, waiter], proceed) {
      queries.noteWait(client, starts.get(waiter as object) ?? now());
      return proceed();
    },
  });
}

export const watchPg: SqlDriver = (queries) => {
  const clients = new WeakSet<object>();
  const isClient = (prototype: object | null | undefined): boolean =>
    !!prototype && (clients.has(prototype) || isClient(Reflect.getPrototypeOf(prototype)));
  const isWatched = ({ Client }: Pool): boolean => isClient(Client?.prototype);
  return together(
    whenLoaded<Function>({
      name: 'pg',
      path: 'lib/client\\.js',
      majors: [8, 8],
      patch: (Client) => (clients.add(Client.prototype), patchClient(queries, Client.prototype)),
    }),
    whenLoaded<Function>({
      name: 'pg-pool',
      path: 'index\\.js',
      majors: [3, 3],
      patch: ({ prototype }) => patchPool(queries, prototype, isWatched),
    }),
  );
};
