// What the servers of HTTP/1 and HTTP/2 have in common, and where a framework leaves the route of a request.
import { expressRouteOf } from './routes/express.js';
import type { Crossing, Tracer } from './tracer.js';
import { pathOf, pathWithIds } from './url-names.js';

export interface Request {
  readonly enter: Crossing['enter'];
  /** Without a status, the client has gone before it got one. */
  end(status: number | undefined): void;
}

const routes = new WeakMap<object, string>();

/** `message` is the request as Node has given it to the framework. */
export function noteRoute(message: object, route: string): void {
  routes.set((message as { stream?: object }).stream ?? message, route);
}

/** `message` is an `IncomingMessage` or a stream of HTTP/2. What runs next stands under the request. */
export function beginRequest(tracer: Tracer, message: object, method: string, address: string): Request {
  const url = tracer.mask(address);
  const crossing = tracer.begin({ kind: 'request', name: `${method} ${pathWithIds(url)}`, url });
  crossing.enter();
  return {
    enter: crossing.enter,
    end(status) {
      const route = routes.get(message) ?? expressRouteOf(message, pathOf(address));
      crossing.end(route === undefined ? { status } : { status, name: `${method} ${route}` });
    },
  };
}
