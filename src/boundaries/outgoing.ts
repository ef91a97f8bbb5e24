import type { Crossing, Tracer } from './tracer.js';
import { pathWithIds } from './url-names.js';

/** `origin` is as in `https://api.example.com:8443`, and `path` may have a query. */
export function beginOutgoing(tracer: Tracer, method: string, origin: string, path: string): Crossing {
  const [, scheme = '', host = origin] = /^(\w+:\/\/)(?:.*@)?(.*?)\/?$/.exec(origin) ?? [];
  const masked = tracer.mask(path);
  // Through a proxy, the path is the whole address.
  const url = /^\w+:\/\//.test(masked) ? masked : scheme + host + masked;
  const target = /^\w+:\/\/(?:[^/?#]*@)?([^/?#]*)/.exec(url)?.[1] ?? host;
  return tracer.begin({ kind: 'http', name: `${method} ${target}${pathWithIds(masked)}`, url });
}
