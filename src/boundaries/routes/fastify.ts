// Fastify publishes the route when it calls a handler. NestJS on Fastify has its routes there too.
import { noteRoute } from '../requests.js';
import { listenTo } from '../safely.js';
import type { Boundary } from '../tracer.js';

interface Message {
  readonly request: { readonly raw: object };
  readonly route: { readonly url?: unknown };
}

export const watchFastifyRoutes: Boundary = () =>
  listenTo({
    'tracing:fastify.request.handler:start'({ request, route }: Message) {
      if (typeof route.url === 'string') noteRoute(request.raw, route.url);
    },
  });
