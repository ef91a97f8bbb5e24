// `better-sqlite3` and `node:sqlite`, whose statements have the same synchronous methods.
import { getPrototypeOf, isObject } from '../../system/intrinsics.js';
import { together } from '../intercept.js';
import { whenCoreLoaded, whenLoaded } from '../packages.js';
import type { Queries, Query, SqlDriver, Statement } from './sql-queries.js';
import { type Around, wrapMethods, wrapOwn } from './wrapping.js';

type TextKey = 'source' | 'sourceSQL';

/** Runs a step of a query, and fails the query if that throws. */
function attempt(query: Query | undefined, proceed: () => unknown): unknown {
  try {
    return proceed();
  } catch (error) {
    query?.fail(error);
    throw error;
  }
}

function statementOf(prepared: object, key: TextKey, args: unknown[]): Statement {
  try {
    return { system: 'sqlite', text: Reflect.get(prepared, key), parameters: args.flat() };
  } catch {
    // The statement is closed, as its method is about to tell the app.
    return { system: 'sqlite', text: undefined };
  }
}

function patchStatement(queries: Queries, prototype: object, key: TextKey): () => void {
  function counting(rowsOf: (result: never) => unknown): Around<object> {
    return (prepared, args, proceed) => {
      const query = queries.begin(() => statementOf(prepared, key, args));
      const result = attempt(query, proceed);
      query?.end(rowsOf(result as never));
      return result;
    };
  }

  /** The query lasts from the first step of the iterator to its last. */
  const iterate: Around<object> = (prepared, args, proceed) => {
    const iterator = proceed() as object;
    let query: Query | undefined;
    let rows = 0;
    wrapOwn(iterator, 'next', (_, __, next) => {
      query ??= queries.begin(() => statementOf(prepared, key, args));
      const step = attempt(query, next) as IteratorResult<unknown>;
      if (step.done) query?.end(rows);
      else rows++;
      return step;
    });
    wrapOwn(iterator, 'return', (_, __, close) => (query?.end(rows), close()));
    return iterator;
  };

  return wrapMethods(prototype, {
    all: counting((rows: unknown[] | undefined) => rows?.length),
    get: counting((row) => (row === undefined ? 0 : 1)),
    run: counting((result: { changes: number | bigint } | undefined) => result && Number(result.changes)),
    iterate,
  });
}

function patchDatabase(queries: Queries, prototype: object, onPrepared?: (prepared: unknown) => void): () => void {
  return wrapMethods(prototype, {
    exec(_, [text], proceed) {
      const query = queries.begin(() => ({ system: 'sqlite', text }));
      const result = attempt(query, proceed);
      query?.end();
      return result;
    },
    // SQLite finds most faults of a statement here, and the statement then never runs.
    prepare(_, [text], proceed) {
      try {
        const prepared = proceed();
        onPrepared?.(prepared);
        return prepared;
      } catch (error) {
        queries.begin(() => ({ system: 'sqlite', text }))?.fail(error);
        throw error;
      }
    },
  });
}

export const watchBetterSqlite3: SqlDriver = (queries) => {
  const undoers = new Map<object, () => void>();

  function patchOnce(prototype: object): void {
    if (!undoers.has(prototype)) undoers.set(prototype, patchStatement(queries, prototype, 'source'));
  }

  // The class of statements is the addon's, which is loaded only with the first database. An attach finds it loaded.
  const stop = whenLoaded<{ prototype: object; Statement?: Function }>({
    name: 'better-sqlite3',
    path: 'lib/(?:index|(?:darwin|linux|win32)[\\w-]+)\\.js|(?:build|prebuilds)/.+\\.node',
    majors: [7, 13],
    patch({ prototype, Statement }) {
      if (Statement) patchOnce(Statement.prototype);
      if (!prototype) return () => {};
      return patchDatabase(
        queries,
        prototype,
        (prepared) => isObject(prepared) && patchOnce(getPrototypeOf(prepared)!),
      );
    },
  });
  return () => together(stop, ...undoers.values())();
};

export const watchNodeSqlite: SqlDriver = (queries) =>
  whenCoreLoaded<{ DatabaseSync: Function; StatementSync: Function }>('sqlite', ({ DatabaseSync, StatementSync }) =>
    together(
      patchDatabase(queries, DatabaseSync.prototype),
      patchStatement(queries, StatementSync.prototype, 'sourceSQL'),
    ),
  );
