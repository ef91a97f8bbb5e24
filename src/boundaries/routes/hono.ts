// The route of a request to Hono on `@hono/node-server`. With middleware, Hono reads `context.req`, which tells how far
// the request has come. A lone handler may never read it, so the router's answer is noted too.
import { apply, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } from '../../system/intrinsics.js';
import { intercept, type Interceptor, together } from '../intercept.js';
import { whenLoaded } from '../packages.js';
import { latestRequest, noteRoute } from '../requests.js';
import { safely } from '../safely.js';
import type { Boundary } from '../tracer.js';
import { pathOf } from '../url-names.js';

interface Route {
  readonly method: string;
  readonly path: string;
  readonly handler: { readonly length: number; readonly __COMPOSED_HANDLER?: Route['handler'] };
}

type Matches = readonly [readonly (readonly [readonly [unknown, Route], unknown])[]];

interface HonoRequest {
  readonly routeIndex: number;
  readonly matchedRoutes?: readonly Route[];
  readonly [key: symbol]: Matches;
}

interface Context {
  readonly env?: { readonly incoming?: object };
}

type Classes = Record<string, { readonly prototype: object }>;

const HONO = { name: 'hono', majors: [4, 5], lost: 'each route of' } as const;

const routesIn = ([matches]: Matches): Route[] => matches.map(([[, route]]) => route);

/** Middleware is added for all methods and takes `next`. */
function firstPath(routes: readonly Route[]): string | undefined {
  return routes.find(({ method, handler }) => method !== 'ALL' || (handler.__COMPOSED_HANDLER ?? handler).length < 2)
    ?.path;
}

function routeOf(request: HonoRequest): string | undefined {
  // Hono 5 has the matches only under a symbol.
  const key = ownKeys(getPrototypeOf(request)!).find((one) => typeof one === 'symbol');
  const routes = key ? routesIn(request[key]!) : request.matchedRoutes!;
  return firstPath(routes.slice(request.routeIndex)) ?? firstPath(routes);
}

function watchContexts({ Context }: Classes): () => void {
  const note = safely(({ env }: Context, request: HonoRequest) => {
    if (env?.incoming) noteRoute(env.incoming, () => routeOf(request));
  });
  const seen = new WeakSet<object>();
  return intercept<Context>(Context!.prototype, 'req', (original, context, args) => {
    const request = apply(original, context, args) as HonoRequest;
    if (!seen.has(request)) note(context, request);
    seen.add(request);
    return request;
  });
}

/** The app may also ask itself, with `app.request`. Hono has decoded the path. */
const noteMatches = safely((path: unknown, matches: Matches) => {
  const request = latestRequest();
  if (!request || typeof path !== 'string') return;
  const asked = pathOf(request.address);
  const isSame = asked === path || asked === `${path}/` || (asked.includes('%') && depthOf(asked) === depthOf(path));
  if (isSame) noteRoute(request.message, () => firstPath(routesIn(matches)));
});

const depthOf = (path: string): number => path.split('/').length;

/** At its first match, the default router gives itself a `match` of its own. */
function watchRouters({ SmartRouter, PatternRouter }: Classes): () => void {
  const { prototype } = (SmartRouter ?? PatternRouter)!;
  const undoers = new WeakMap<object, () => void>();
  const routers = new Set<WeakRef<object>>();
  const collected = new FinalizationRegistry<WeakRef<object>>((reference) => routers.delete(reference));

  const match: Interceptor<object> = (original, router, args) => {
    const matches = apply(original, router, args) as Matches;
    noteMatches(args[1], matches);
    if (!undoers.has(router) && getOwnPropertyDescriptor(router, 'match')) {
      const reference = new WeakRef(router);
      undoers.set(router, intercept(router, 'match', match));
      routers.add(reference);
      collected.register(router, reference);
    }
    return matches;
  };

  return together(intercept(prototype, 'match', match), () => routers.forEach((one) => undoers.get(one.deref()!)?.()));
}

export const watchHonoRoutes: Boundary = () =>
  together(
    whenLoaded({ ...HONO, path: 'dist/(?:cjs/)?context\\.js', patch: watchContexts }),
    whenLoaded({ ...HONO, path: 'dist/(?:cjs/)?router/(?:smart|pattern)-router/router\\.js', patch: watchRouters }),
  );
