// PGlite. Watching the promise of `query` would hide an unhandled rejection, and deriving one would delay the answer.
// So a query is followed through the promises that PGlite awaits itself: first `_checkReady`, and then a lock.
import { now } from '../../system/clock.js';
import { type AnyFunction, apply, getPrototypeOf, isObject, whenSettled } from '../../system/intrinsics.js';
import { together } from '../intercept.js';
import { whenLoaded } from '../packages.js';
import { NOT_SENT, type Queries, type Query, type SqlDriver } from './sql-queries.js';
import { type Around, wrapMethods, wrapOwn } from './wrapping.js';

interface Result {
  readonly rows?: readonly unknown[];
  readonly affectedRows?: number;
}

/** `exec` gives a result for each statement. */
function rowsOf(results: unknown): number | undefined {
  const last = (Array.isArray(results) ? results.at(-1) : results) as Result | undefined;
  return last?.rows?.length || last?.affectedRows || 0;
}

function patchPglite(queries: Queries, prototype: object): () => void {
  /** The query whose next step PGlite is about to take. */
  let current: Query | undefined;

  function take(): Query | undefined {
    const query = current;
    current = undefined;
    return query;
  }

  const ask: Around<object> = (self, [text, parameters], proceed) => {
    current = queries.begin(() => ({ system: 'postgresql', text, parameters }), self);
    try {
      return proceed();
    } finally {
      take()?.fail(NOT_SENT);
    }
  };

  /** `PGliteWorker` has the same base class, but locks of its own. */
  const askDatabase: Around<object> = (self, args, proceed) =>
    prototype.isPrototypeOf(self) ? ask(self, args, proceed) : proceed();

  const askByTemplate: Around<object> = (self, [strings, ...parameters], proceed) => {
    const parts: readonly unknown[] = Array.isArray(strings) ? strings : [];
    return ask(self, [parts.map((part, index) => (index ? `$${index}${part}` : part)).join(''), parameters], proceed);
  };

  const checkReady: Around<object> = (_, __, proceed) => {
    const query = take();
    const ready = proceed() as Promise<unknown>;
    // This reaction runs directly before the one of PGlite's `await`.
    if (query) whenSettled(ready, () => (current = query), query.fail);
    return ready;
  };

  const lock: Around<object> = (_, args, proceed) => {
    const query = take();
    if (!query) return proceed();
    const work = args[0] as () => unknown;
    args[0] = (): unknown => (query.connect(), work());
    const answer = proceed() as Promise<unknown>;
    whenSettled(answer, (results) => query.end(rowsOf(results)), query.fail);
    return answer;
  };

  const transaction: Around<object> = (_, args, proceed) => {
    const [callback, since] = [args[0] as AnyFunction, now()];
    if (typeof callback !== 'function') return proceed();
    args[0] = (tx: unknown): unknown => {
      queries.noteWait(tx, since);
      const arounds = Object.entries({ query: ask, exec: ask, sql: askByTemplate });
      if (isObject(tx)) for (const [key, around] of arounds) wrapOwn(tx, key, around);
      return apply(callback, undefined, [tx]);
    };
    return proceed();
  };

  return together(
    wrapMethods(getPrototypeOf(prototype)!, { query: askDatabase, exec: askDatabase, transaction }),
    wrapMethods(prototype, { _checkReady: checkReady, _runExclusiveTransaction: lock, _runExclusiveQuery: lock }),
  );
}

export const watchPglite: SqlDriver = (queries) =>
  whenLoaded<{ PGlite: Function }>({
    name: '@electric-sql/pglite',
    path: 'dist/index\\.c?js',
    majors: [0, 0],
    isKnown: ({ PGlite }) => '_runExclusiveTransaction' in PGlite.prototype,
    patch: ({ PGlite }) => patchPglite(queries, PGlite.prototype),
  });
