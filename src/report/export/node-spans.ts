// Requests, queries and outgoing calls by OpenTelemetry's semantic conventions for HTTP and databases.
import type { Details } from '../../recording/details.js';
import type { Attributes } from './otel-conventions.js';

const SERVER_KIND = 2;
const CLIENT_KIND = 3;

export interface NodeSpan {
  readonly name: string;
  readonly kind: number;
  readonly attributes: Attributes;
  /** Whether its status counts as an error. */
  readonly hasFailed: boolean;
}

function defined(attributes: Readonly<Record<string, string | number | undefined>>): Attributes {
  return Object.fromEntries(Object.entries(attributes).filter(([, value]) => value !== undefined)) as Attributes;
}

function querySpan({ name, system, rows, queued }: Details, operation: string): NodeSpan {
  const attributes = defined({
    'db.system.name': system,
    'db.query.text': name,
    'db.operation.name': operation,
    'db.response.returned_rows': rows,
    'heddle.queued_ms': queued,
  });
  return { name: operation, kind: CLIENT_KIND, attributes, hasFailed: false };
}

function serverAttributes({ name, url = '' }: Details, method: string): Attributes {
  const [, path, query] = /^([^?]*)(?:\?([^]*))?/.exec(url)!;
  return defined({ 'http.route': name.slice(method.length + 1), 'url.path': path, 'url.query': query });
}

function clientAttributes({ url = '' }: Details): Attributes {
  const [, scheme, host, port] = /^(\w+):\/\/\[?([^/?]*?)\]?(?::(\d+))?(?:[/?]|$)/.exec(url) ?? [];
  return defined({
    'url.full': url,
    'server.address': host,
    'server.port': Number(port ?? (scheme === 'https' ? 443 : 80)),
  });
}

export function spanOf(details: Details): NodeSpan {
  const { kind, name, status } = details;
  const [verb = ''] = name.split(' ', 1);
  if (kind === 'query') return querySpan(details, verb);
  const isServer = kind === 'request';
  const hasFailed = status !== undefined && status >= (isServer ? 500 : 400);
  const attributes = {
    ...defined({
      'http.request.method': verb,
      'http.response.status_code': status,
      'error.type': hasFailed ? `${status}` : undefined,
    }),
    ...(isServer ? serverAttributes(details, verb) : clientAttributes(details)),
  };
  return { name: isServer ? name : verb, kind: isServer ? SERVER_KIND : CLIENT_KIND, attributes, hasFailed };
}
