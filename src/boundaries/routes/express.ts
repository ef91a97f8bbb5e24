// The route of a request to Express 4 or 5, and so to NestJS on Express. Express leaves the route on the request, but
// not the patterns at which its routers are mounted. Those are found by matching the path against the routers again.
import { ownValue } from '../../system/intrinsics.js';
import { pathWithIds } from '../url-names.js';

interface Route {
  readonly path: unknown;
}

interface Layer {
  readonly route?: Route;
  readonly handle?: Router;
  /** Express 4. */
  readonly regexp?: RegExp & { readonly fast_slash?: boolean };
  readonly keys?: readonly { readonly name: string | number }[];
  /** Express 5. */
  readonly slash?: boolean;
  readonly matchers?: readonly ((path: string) => Match | false)[];
}

interface Router {
  readonly stack?: readonly Layer[];
}

interface App {
  readonly _router?: Router;
  readonly router?: Router;
  readonly parent?: App;
  path(): string;
}

/** The start of a path that a layer takes. */
interface Match {
  readonly path: string;
  readonly params: Readonly<Record<string, unknown>>;
}

const MAX_NESTING = 20;

/** Nothing if the request is not Express's, or has reached no route. */
export function expressRouteOf(message: object, path: string): string | undefined {
  const route = ownValue(message, 'route') as Route | undefined;
  const { app, baseUrl = '' } = message as { app?: App; baseUrl?: string };
  if (route?.path === undefined || typeof app?.path !== 'function') return undefined;
  const outer = app.parent ? app.path() : '';
  const rest = `/${path.split('/').slice(outer.replace(/\/$/, '').split('/').length).join('/')}`;
  // Express 4 throws when `router` is read.
  const inner = mountOf(route, app._router ?? app.router, rest, 0);
  const whole = `${inner === undefined ? pathWithIds(baseUrl) : outer + inner}/${String(route.path)}`;
  return whole.replace(/\/{2,}/g, '/').replace(/(?<=.)\/$/, '');
}

/** The pattern in front of a route, as seen from a router that is given this path. */
function mountOf(route: Route, router: Router | undefined, path: string, depth: number): string | undefined {
  if (!Array.isArray(router?.stack) || depth > MAX_NESTING) return undefined;
  const layers: readonly Layer[] = router.stack;
  if (layers.some((layer) => layer.route === route)) return '';
  for (const layer of layers) {
    const match = layer.handle?.stack && matchOf(layer, path);
    const inner = match && mountOf(route, layer.handle, path.slice(match.path.length).replace(/^\/?/, '/'), depth + 1);
    if (typeof inner === 'string') return patternOf(layer, match as Match) + inner;
  }
  return undefined;
}

/** `layer.match` would leave its result on the layer. */
function matchOf({ regexp, keys = [], slash, matchers = [] }: Layer, path: string): Match | undefined {
  if (slash || regexp?.fast_slash) return { path: '', params: {} };
  if (!regexp) return matchers.map((matcher) => matcher(path)).find((match) => match !== false);
  const found = new RegExp(regexp).exec(path);
  if (!found) return undefined;
  const values = keys.map(({ name }, index) => [name, decodeURIComponent(found[index + 1] ?? '')] as const);
  return { path: found[0], params: Object.fromEntries(values) };
}

/** `/users/:id` for `/users/42`. A segment belongs to the parameter whose value changes when the segment does. */
function patternOf(layer: Layer, { path, params }: Match): string {
  const segments = path.split('/');
  const names = Object.keys(params);
  const named = segments.map((segment, index) => {
    const changed = names.length > 0 && segment !== '' && matchOf(layer, segments.with(index, `${segment}0`).join('/'));
    const name =
      (changed && names.find((one) => `${changed.params[one]}` !== `${params[one]}`)) ||
      // A pattern such as `:id([a-z]+)` refuses the change.
      (segments.lastIndexOf(segment) === segments.indexOf(segment) && names.find((one) => params[one] === segment));
    return name ? `:${name}` : segment;
  });
  return named.join('/');
}
