// `mysql`, the forerunner of `mysql2`. Their pools work alike.
import { together } from '../intercept.js';
import { whenLoaded } from '../packages.js';
import { safely } from '../safely.js';
import { patchPool, rowsOf, statementOf } from './mysql2.js';
import type { Queries, Query, SqlDriver } from './sql-queries.js';
import { type Around, wrapMethods, wrapOwn } from './wrapping.js';

function patchConnection(queries: Queries, prototype: object): () => void {
  /** A command's `end` calls its callback. Without a callback, the command emits its rows one by one. */
  const watch = safely((command: object, query: Query) => {
    const resume = queries.capture();
    let emitted = 0;
    wrapOwn(command, 'end', (_, [error, result], proceed) => {
      if (error) query.fail(error);
      else query.end(rowsOf(result) ?? emitted);
      return resume(proceed);
    });
    wrapOwn(command, 'emit', (_, [event], proceed) => {
      if (event === 'result') emitted++;
      return resume(proceed);
    });
  });

  const bind: Around<object> = (_, args, proceed) => (queries.bindCallback(args), proceed());
  return wrapMethods<object>(prototype, {
    query(connection, [text, values], proceed) {
      const query = queries.begin(() => statementOf(text, values), connection);
      try {
        const command = proceed() as object;
        if (query) watch(command, query);
        return command;
      } catch (error) {
        query?.fail(error);
        throw error;
      }
    },
    connect: bind,
    changeUser: bind,
    ping: bind,
    end: bind,
  });
}

export const watchMysql: SqlDriver = (queries) => {
  const watchClass = (file: string, patch: typeof patchPool): (() => void) =>
    whenLoaded<Function>({
      name: 'mysql',
      path: `lib/${file}\\.js`,
      majors: [2, 2],
      patch: ({ prototype }) => patch(queries, prototype),
    });
  return together(watchClass('Connection', patchConnection), watchClass('Pool', patchPool));
};
