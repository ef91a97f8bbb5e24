import { watchIoredis } from './drivers/ioredis.js';
import { watchMongodb } from './drivers/mongodb.js';
import { watchRedis } from './drivers/redis.js';
import { watchSqlDrivers } from './drivers/sql-drivers.js';
import { watchFetch } from './fetch.js';
import { watchHttpClients } from './http-client.js';
import { watchHttpServers } from './http-server.js';
import { watchHttp2Servers } from './http2-server.js';
import { together } from './intercept.js';
import { watchFastifyRoutes } from './routes/fastify.js';
import { watchHonoRoutes } from './routes/hono.js';
import { watchKoaRoutes } from './routes/koa.js';
import type { Boundary } from './tracer.js';

const BOUNDARIES: readonly Boundary[] = [
  watchHttpServers,
  watchHttp2Servers,
  watchFastifyRoutes,
  watchKoaRoutes,
  watchHonoRoutes,
  watchHttpClients,
  watchFetch,
  watchIoredis,
  watchRedis,
  watchMongodb,
  watchSqlDrivers,
];

export const watchBoundaries: Boundary = (tracer) => together(...BOUNDARIES.map((watch) => watch(tracer)));
