// The route of a request to Fastify 4 or 5, and so to NestJS on Fastify.
import { defineProperty, ownKeys } from '../../system/intrinsics.js';
import { together } from '../intercept.js';
import { whenLoaded } from '../packages.js';
import { noteRoute } from '../requests.js';
import { listenTo, safely } from '../safely.js';
import type { Boundary } from '../tracer.js';

type Request = Record<PropertyKey, { readonly config?: { readonly url?: unknown } } | undefined>;

interface Message {
  readonly request: { readonly raw: object };
  readonly route: { readonly url?: unknown };
}

function noteUrl(message: object, url: unknown): void {
  if (typeof url === 'string') noteRoute(message, () => url);
}

/** A request's constructor sets `raw` just after its route's context, and before any hook can refuse it. */
function watchRequests({ prototype }: { prototype: object }): () => void {
  let contextKey: PropertyKey | undefined;
  const note = safely((request: Request, message: object) => {
    contextKey ??= ownKeys(request).find((key) => String(key) === 'Symbol(fastify.context)');
    noteUrl(message, request[contextKey ?? 'context']?.config?.url);
  });
  defineProperty(prototype, 'raw', {
    configurable: true,
    set(this: Request, value: object) {
      defineProperty(this, 'raw', { value, writable: true, enumerable: true, configurable: true });
      if (value) note(this, value);
    },
  });
  return () => void Reflect.deleteProperty(prototype, 'raw');
}

export const watchFastifyRoutes: Boundary = () =>
  together(
    whenLoaded({
      name: 'fastify',
      path: 'lib/request\\.js',
      majors: [4, 5],
      lost: 'each route of',
      hasChannel: true,
      patch: watchRequests,
    }),
    // Fastify 5 also publishes the route when it calls a handler, which it does inside a bundle too.
    listenTo({
      'tracing:fastify.request.handler:start': ({ request, route }: Message) => noteUrl(request.raw, route.url),
    }),
  );
