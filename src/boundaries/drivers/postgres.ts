// `postgres` (Postgres.js). A query is lazy: it starts when `then`, `execute` or the like calls its `handle`.
import { defineProperty } from '../../system/intrinsics.js';
import { whenLoaded } from '../packages.js';
import { safely } from '../safely.js';
import type { Queries, Query, SqlDriver, Statement } from './sql-queries.js';
import { wrapMethods, wrapOwn } from './wrapping.js';

interface Pending {
  readonly strings: readonly string[];
  readonly executed: boolean;
  readonly handler: Function;
  readonly resolve: unknown;
  /** Becomes true when its connection has answered all the queries before it. */
  readonly active: boolean;
  /** The queries of a batch. */
  readonly parts?: readonly Pending[];
  /** The text with its fragments filled in, in version 3. */
  readonly string?: string;
  readonly parameters?: unknown;
  /** The same in version 4. */
  readonly built?: { readonly text: string; readonly values: unknown } | null;
}

function templateOf({ strings, parts }: Pending): string {
  return parts ? parts.map(templateOf).join('; ') : strings.join('$1');
}

function builtStatementOf(pending: Pending): Statement {
  const { built, string } = pending;
  // In version 4, reading `parameters` would build the query.
  const parameters = string === undefined ? built?.values : pending.parameters;
  return { system: 'postgresql', text: string ?? built?.text, parameters };
}

function watchConnecting(pending: Pending, query: Query): void {
  defineProperty(pending, 'active', {
    get: () => false,
    set(value: boolean) {
      defineProperty(pending, 'active', { value, writable: true });
      query.connect();
    },
  });
}

function patchQuery(queries: Queries, prototype: object): () => void {
  const watched = new WeakMap<Pending, { readonly query: Query; resolve?: unknown }>();

  function begin(pending: Pending): void {
    const query = queries.begin(() => ({ system: 'postgresql', text: templateOf(pending) }));
    if (!query) return;
    watched.set(pending, { query });
    watchConnecting(pending, query);
    const resume = queries.capture();
    for (const key of ['forEachFn', 'cursorFn']) wrapOwn(pending, key, (_, __, proceed) => resume(proceed));
  }

  const watch = safely((pending: Pending) => {
    // With the handler `execute`, a new connection of version 3 asks about the server for its own use.
    if (!pending.executed && pending.handler.name !== 'execute') begin(pending);
    const state = watched.get(pending);
    // A cursor of version 3 replaces `resolve` and `reject` at each step.
    if (!state || state.resolve === pending.resolve) return;
    const { query } = state;
    wrapOwn(pending, 'resolve', (_, [result], proceed) => {
      query.restate(builtStatementOf(pending));
      query.end((result as { count?: unknown } | undefined)?.count);
      return proceed();
    });
    wrapOwn(pending, 'reject', (_, [error], proceed) => {
      query.restate(builtStatementOf(pending));
      query.fail(error);
      return proceed();
    });
    state.resolve = pending.resolve;
  });

  return wrapMethods<Pending>(prototype, { handle: (pending, _, proceed) => (watch(pending), proceed()) });
}

export const watchPostgres: SqlDriver = (queries) =>
  whenLoaded<{ Query: Function }>({
    name: 'postgres',
    path: '(?:cjs/)?src/query\\.js',
    majors: [3, 4],
    patch: (exports) => patchQuery(queries, exports.Query.prototype),
  });
