// What the servers of HTTP/1 and HTTP/2 have in common, and where a framework leaves the route of a request.
import type { Details } from '../recording/details.js';
import { createHiddenField } from '../system/hidden-field.js';
import { expressRouteOf } from './routes/express.js';
import { nextRouteOf } from './routes/next.js';
import type { Crossing, Tracer } from './tracer.js';
import { pathOf, pathWithIds, withMount } from './url-names.js';

export interface Request {
  readonly enter: Crossing['enter'];
  end(): void;
}

/** Asked when the request ends, since a framework may try several routes. */
type RouteFinder = () => string | undefined;

/** A request that has not ended. */
export interface OpenRequest {
  readonly message: object;
  readonly address: string;
}

const routes = createHiddenField<RouteFinder>();
let latest: OpenRequest | undefined;

/** For a router that is told only a path. */
export function latestRequest(): OpenRequest | undefined {
  return latest;
}

/** `message` is the request as Node has given it to the framework. */
export function noteRoute(message: object, find: RouteFinder): void {
  const { httpVersionMajor, stream } = message as { httpVersionMajor?: number; stream?: object };
  routes.set((httpVersionMajor === 2 && stream) || message, find);
}

/**
 * `message` is an `IncomingMessage` or a stream of HTTP/2. What runs next stands under the request. It has a status
 * once the head of its response is sent.
 */
export function beginRequest(
  tracer: Tracer,
  message: object,
  method: string,
  address: string,
  statusOf: () => number | undefined,
): Request {
  let hasEnded = false;
  const url = tracer.mask(address);
  const crossing = tracer.begin({ kind: 'request', name: `${method} ${pathWithIds(url)}`, url }, soFar);

  function soFar(): Partial<Details> {
    const [route, status] = [routeOf(message, address), statusOf()];
    return route === undefined ? { status } : { status, name: `${method} ${withMount(route, url)}` };
  }

  crossing.enter();
  latest = { message, address };
  return {
    enter: crossing.enter,
    end() {
      if (hasEnded) return;
      hasEnded = true;
      if (latest?.message === message) latest = undefined;
      crossing.end(soFar());
    },
  };
}

function routeOf(message: object, address: string): string | undefined {
  try {
    return nextRouteOf(message, pathOf(address)) ?? routes.get(message)?.() ?? expressRouteOf(message, pathOf(address));
  } catch {
    // A router's matcher throws on a malformed escape such as `%zz`. The request must end all the same.
    return undefined;
  }
}
