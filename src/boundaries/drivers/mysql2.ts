// `mysql2`. Its promises are built on its callbacks, and each of those belongs to a command.
import { together } from '../intercept.js';
import { whenLoaded } from '../packages.js';
import { safely } from '../safely.js';
import type { Queries, Query, SqlDriver, Statement } from './sql-queries.js';
import { type Around, wrapMethods, wrapOwn } from './wrapping.js';

interface Command {
  readonly sql?: unknown;
  readonly values?: unknown;
  /** Has the text as it was before the values were written into it. */
  readonly _queryOptions?: { readonly sql?: unknown };
  /** Of a command that runs a prepared statement. */
  readonly statement?: { readonly query?: unknown };
  /** The text that a command prepares. */
  readonly query?: unknown;
  readonly onResult?: unknown;
}

export function statementOf(query: unknown, values?: unknown): Statement {
  if (typeof query === 'string') return { system: 'mysql', text: query, parameters: values };
  const command = (query ?? {}) as Command;
  const text = command._queryOptions?.sql ?? command.sql ?? command.statement?.query;
  return { system: 'mysql', text, parameters: command.values ?? values };
}

export function rowsOf(result: unknown): unknown {
  return Array.isArray(result) ? result.length : (result as { affectedRows?: number } | undefined)?.affectedRows;
}

function patchConnection(queries: Queries, prototype: object): () => void {
  /** `execute` adds two commands. If the one that prepares fails, the one that runs the statement hears nothing. */
  let preparing: { readonly text: unknown; query?: Query | undefined } | undefined;

  const watch = safely((connection: object, command: Command) => {
    const query = queries.begin(() => statementOf(command), connection);
    if (preparing && preparing.text === command.sql) preparing.query = query;
    preparing = typeof command.query === 'string' ? { text: command.query } : undefined;
    const preparation = preparing;
    const resume = queries.capture();
    wrapOwn(command, 'onResult', (_, [error, result], proceed) => {
      if (error) (query ?? preparation?.query)?.fail(error);
      else query?.end(rowsOf(result));
      return resume(proceed);
    });
    if (!query || command.onResult) return;
    let rows = 0;
    // A listener for `error` would keep the error from being thrown.
    wrapOwn(command, 'emit', (_, [event, value], proceed) => {
      if (event === 'result') rows++;
      else if (event === 'error') query.fail(value);
      else if (event === 'end') query.end(rows);
      return resume(proceed);
    });
  });

  return wrapMethods<object>(prototype, {
    addCommand: (connection, [command], proceed) => (watch(connection, command as Command), proceed()),
    connect: (_, args, proceed) => (queries.bindCallback(args), proceed()),
  });
}

export function patchPool(queries: Queries, prototype: object): () => void {
  const ask: Around<object> = (_, [query, values], proceed) =>
    queries.askPool(() => statementOf(query, values), proceed);
  return wrapMethods<object>(prototype, {
    query: ask,
    execute: ask,
    getConnection: (_, args, proceed) => (queries.awaitConnection(args), proceed()),
  });
}

export const watchMysql2: SqlDriver = (queries) => {
  // Newer versions have the methods in `base`. A class that only inherits them is left as it is.
  const watchClass = (file: string, patch: typeof patchPool): (() => void) =>
    whenLoaded<Function>({
      name: 'mysql2',
      path: `lib/(?:base/)?${file}\\.js`,
      majors: [2, 3],
      patch: ({ prototype }) => patch(queries, prototype),
    });
  return together(watchClass('connection', patchConnection), watchClass('pool', patchPool));
};
