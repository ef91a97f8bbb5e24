// `@koa/router` and `koa-router` leave the routes that match on Koa's context, with their prefixes.
import { apply } from '../../system/intrinsics.js';
import { intercept } from '../intercept.js';
import { whenLoaded } from '../packages.js';
import { noteRoute } from '../requests.js';
import { safely } from '../safely.js';
import type { Boundary } from '../tracer.js';

interface Context {
  readonly req: { readonly method: string };
  readonly matched?: readonly { readonly path: unknown; readonly methods: readonly string[] }[];
  readonly _matchedRoute?: unknown;
}

/** Middleware has no methods. If it has refused the request, the route is the one that would have come next. */
function routeOf({ req, matched = [], _matchedRoute: reached }: Context): string | undefined {
  const routes = matched.filter(({ methods }) => methods.length > 0);
  const fitting = routes.filter(({ methods }) => methods.includes(req.method));
  const route = fitting.find(({ path }) => path === reached) ?? fitting[0] ?? routes[0];
  return route && String(route.path);
}

const noteContext = safely((context: Context) => noteRoute(context.req, () => routeOf(context)));

export const watchKoaRoutes: Boundary = () =>
  whenLoaded<{ prototype: object }>({
    name: 'koa',
    path: 'lib/application\\.js',
    majors: [2, 3],
    lost: 'each route of',
    patch: ({ prototype }) =>
      intercept(prototype, 'createContext', (original, app, args) => {
        const context = apply(original, app, args) as Context;
        noteContext(context);
        return context;
      }),
  });
