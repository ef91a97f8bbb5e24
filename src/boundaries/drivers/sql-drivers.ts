import { together } from '../intercept.js';
import type { Boundary } from '../tracer.js';
import { watchMysql } from './mysql.js';
import { watchMysql2 } from './mysql2.js';
import { watchOrmPools } from './orm-pools.js';
import { watchPg } from './pg.js';
import { watchPglite } from './pglite.js';
import { watchPostgres } from './postgres.js';
import { createQueries } from './sql-queries.js';
import { watchBetterSqlite3, watchNodeSqlite } from './sqlite.js';

const DRIVERS = [
  watchPg,
  watchPglite,
  watchPostgres,
  watchMysql,
  watchMysql2,
  watchBetterSqlite3,
  watchNodeSqlite,
  watchOrmPools,
];

export const watchSqlDrivers: Boundary = (tracer) => {
  const queries = createQueries(tracer);
  return together(...DRIVERS.map((watch) => watch(queries)));
};
