// Knex and Sequelize keep their connections in pools of their own, so the wait for one is measured there.
import { now } from '../../system/clock.js';
import { isNativePromise, whenSettled } from '../../system/intrinsics.js';
import { together } from '../intercept.js';
import { whenLoaded } from '../packages.js';
import type { SqlDriver } from './sql-queries.js';
import { wrapMethods } from './wrapping.js';

const lost = 'the wait for a connection from';

export const watchOrmPools: SqlDriver = (queries) => {
  /** The ORM awaits this promise, so watching it hides no unhandled rejection. */
  function watchAcquire(prototype: object, promiseOf: (result: never) => unknown): () => void {
    return wrapMethods(prototype, {
      acquire(_, __, proceed) {
        const since = now();
        const result = proceed();
        const promise = promiseOf(result as never);
        const note = (connection: unknown): void => queries.noteWait(connection, since);
        if (isNativePromise(promise)) whenSettled(promise, note, () => {});
        return result;
      },
    });
  }

  return together(
    whenLoaded<{ Pool: Function }>({
      name: 'tarn',
      path: '(?:lib|dist)/Pool\\.js',
      majors: [2, 3],
      lost,
      patch: ({ Pool }) => watchAcquire(Pool.prototype, (pending: { promise: unknown }) => pending.promise),
    }),
    whenLoaded<{ Pool: Function }>({
      name: 'sequelize-pool',
      path: 'lib/Pool\\.js',
      majors: [6, 8],
      lost,
      patch: ({ Pool }) => watchAcquire(Pool.prototype, (promise) => promise),
    }),
  );
};
