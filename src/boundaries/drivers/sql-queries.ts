// What the SQL drivers share: a query's node, and its wait for a pooled connection.
import type { Details } from '../../recording/details.js';
import { now } from '../../system/clock.js';
import { createHiddenField } from '../../system/hidden-field.js';
import { type AnyFunction, apply, isObject } from '../../system/intrinsics.js';
import { memoize } from '../../system/memo.js';
import { safely } from '../safely.js';
import type { Tracer } from '../tracer.js';
import { createSqlNamer, type SqlSystem } from './sql-names.js';

export interface Statement {
  readonly system: SqlSystem;
  readonly text: unknown;
  readonly parameters?: unknown;
}

/** Its methods never throw. */
export interface Query {
  /** For a driver that builds the whole text only after the query has begun. */
  restate(statement: Statement): void;
  /** It has waited for a connection until now. */
  connect(): void;
  end(rows?: unknown): void;
  fail(error: unknown): void;
}

export interface Queries {
  /** Nothing if there is no text. The first query on a `connection` from a pool is given the wait for that. */
  begin(read: () => Statement, connection?: object): Query | undefined;
  noteWait(connection: unknown, since: number): void;
  /** For `pool.query`: begins the query now, and hands it to `begin` when the pool has found a connection. */
  askPool(read: () => Statement, proceed: () => unknown): unknown;
  /** Makes a last argument `(error, connection) => {}` note the wait, and run under the call that is running now. */
  awaitConnection(args: unknown[]): void;
  /** Makes a last argument that is a function run under the call that is running now. */
  bindCallback(args: unknown[]): void;
  readonly capture: Tracer['capture'];
}

/** Starts to watch a driver, and gives the function that stops it. */
export type SqlDriver = (queries: Queries) => () => void;

interface NamedQuery extends Query {
  readonly name: string;
}

/** For a query that the driver has refused with an error which Heddle does not see. */
export const NOT_SENT = 'the query was not sent';

/**
 * V8 puts a function that is written as `holder[key] = function () {}` straight into the old generation, where it keeps
 * its whole request alive until a full collection. Passed as an argument, it dies young.
 */
function replaceLast(args: unknown[], callback: AnyFunction): void {
  args[args.length - 1] = callback;
}

export function createQueries(tracer: Tracer): Queries {
  const namerOf = memoize(createSqlNamer);
  const waits = createHiddenField<number>();
  /** Set only while a pool's `query` runs, and while the pool passes that query to a connection. */
  let asking: NamedQuery | undefined;
  let handed: NamedQuery | undefined;

  function nameOf({ system, text }: Statement): string | undefined {
    return typeof text === 'string' ? namerOf(system)(text) : undefined;
  }

  function open(statement: Statement, name: string, queued: number | undefined): NamedQuery {
    const start = now();
    const crossing = tracer.begin({ kind: 'query', name, system: statement.system });
    const known = (rows?: unknown): Partial<Details> => ({
      name,
      rows: typeof rows === 'number' ? rows : undefined,
      queued,
    });
    return {
      name,
      restate: safely((whole) => {
        if (typeof whole.text === 'string') [statement, name] = [whole, nameOf(whole)!];
      }),
      connect: () => void (queued = (queued ?? 0) + now() - start),
      end: safely((rows) => crossing.end(known(rows))),
      fail: safely((error) => {
        tracer.hideSecrets(error, statement.text as string, statement.parameters);
        crossing.fail(error, known());
      }),
    };
  }

  function begin(read: () => Statement, connection?: object): NamedQuery | undefined {
    let query: NamedQuery | undefined;
    safely(() => {
      const statement = read();
      const name = nameOf(statement);
      if (name === undefined) return;
      if (connection && name === handed?.name) [query, handed] = [handed, undefined];
      else query = open(statement, name, connection && waits.get(connection));
      if (connection) waits.set(connection, undefined);
    })();
    return query;
  }

  function noteWait(connection: unknown, since: number): void {
    if (isObject(connection)) waits.set(connection, now() - since);
  }

  function bindCallback(args: unknown[]): void {
    const callback = args.at(-1);
    if (typeof callback !== 'function') return;
    const resume = tracer.capture();
    replaceLast(args, function (this: unknown, ...results: unknown[]): unknown {
      return resume(() => apply(callback, this, results));
    });
  }

  return {
    begin,
    noteWait,
    bindCallback,
    capture: tracer.capture,
    askPool(read, proceed) {
      asking = begin(read);
      try {
        return proceed();
      } finally {
        asking?.fail(NOT_SENT);
        asking = undefined;
      }
    },
    awaitConnection(args) {
      if (typeof args.at(-1) !== 'function') return;
      bindCallback(args);
      const [callback, query, since] = [args.at(-1) as AnyFunction, asking, now()];
      asking = undefined;
      replaceLast(args, function (this: unknown, ...results: unknown[]): unknown {
        const [error, connection] = results;
        noteWait(connection, since);
        query?.connect();
        if (error) query?.fail(error);
        else handed = query;
        try {
          return apply(callback, this, results);
        } finally {
          handed?.fail(NOT_SENT);
          handed = undefined;
        }
      });
    },
  };
}
