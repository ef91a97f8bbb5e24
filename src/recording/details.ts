// A node of a tree is the call of a function, or else a request, a query or an outgoing call.

export const NODE_KINDS = ['request', 'query', 'http'] as const;

export type NodeKind = (typeof NODE_KINDS)[number];

/** A place in the app's own code, with the function that it is in. */
export interface Caller {
  readonly name: string;
  readonly file: string;
  readonly line: number;
}

/** What is known of a node that is no function's call. It holds no secret. */
export interface Details {
  readonly kind: NodeKind;
  readonly name: string;
  /** Of a request or an outgoing call, once there is one. */
  readonly status?: number | undefined;
  /** A request's path and query. For an outgoing call, the whole address. */
  readonly url?: string | undefined;
  /** The kind of database, such as `postgresql`. */
  readonly system?: string | undefined;
  readonly rows?: number | undefined;
  /** The milliseconds that a query waited for a connection. */
  readonly queued?: number | undefined;
  /** Where the app made a query or an outgoing call, if no traced call says so. */
  readonly file?: string | undefined;
  readonly line?: number | undefined;
  /** That place and those that led to it, innermost first. */
  readonly callers?: readonly Caller[] | undefined;
}

function isCaller(json: unknown): json is Caller {
  const { name, file, line } = (json ?? {}) as Record<string, unknown>;
  return typeof name === 'string' && typeof file === 'string' && typeof line === 'number';
}

/** Takes the fields that have the right type, since a recording may be damaged. */
export function detailsIn(json: unknown): Details | undefined {
  const fields = (json ?? {}) as Record<string, unknown>;
  const kind = NODE_KINDS.find((one) => one === fields.kind);
  const text = (key: string): string | undefined => (typeof fields[key] === 'string' ? fields[key] : undefined);
  const number = (key: string): number | undefined => (typeof fields[key] === 'number' ? fields[key] : undefined);
  const name = text('name');
  if (kind === undefined || name === undefined) return undefined;
  return {
    kind,
    name,
    status: number('status'),
    url: text('url'),
    system: text('system'),
    rows: number('rows'),
    queued: number('queued'),
    file: text('file'),
    line: number('line'),
    callers: Array.isArray(fields.callers) ? fields.callers.filter(isCaller) : undefined,
  };
}

/** The fields that an export has beside a node's kind and name. */
export function fieldsOf(details: Details | undefined): Partial<Details> {
  const { status, url, system, rows, queued } = details ?? {};
  return { status, url, system, rows, queued };
}
