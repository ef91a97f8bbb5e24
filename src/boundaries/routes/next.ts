// Next.js leaves the route that it has matched on the request, under a symbol that all its bundles share.
import { ownValue } from '../../system/intrinsics.js';

const REQUEST_META = Symbol.for('NextInternalRequestMeta');
const ASSETS = /^(.*\/_next\/static)\//;

interface Meta {
  readonly match?: { readonly definition?: { readonly pathname?: unknown } };
}

/** `/posts/[id]`, as its folders spell it. The files of a build have hashes in their names, and share one route. */
export function nextRouteOf(message: object, path: string): string | undefined {
  const meta = ownValue(message, REQUEST_META) as Meta | undefined;
  const route = meta?.match?.definition?.pathname;
  if (typeof route === 'string') return route;
  const assets = meta && ASSETS.exec(path)?.[1];
  return assets && `${assets}/*`;
}
