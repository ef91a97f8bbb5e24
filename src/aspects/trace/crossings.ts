// Makes the requests, queries and outgoing calls that the boundaries tell of into nodes of the trees.
import type { Tracer } from '../../boundaries/tracer.js';
import type { Caller, Details } from '../../recording/details.js';
import { Bag, type BagItem } from '../../system/bag.js';
import { withoutAdvice } from '../../system/guard.js';
import { boundedText } from '../../values/bounded-text.js';
import { hideQuerySecrets } from '../../values/query-secrets.js';
import { createNameTest } from '../../values/secret-names.js';
import type { CallContext } from '../call-context.js';
import type { TracedCall } from './traced-call.js';

const MAX_TEXT_LENGTH = 500;
/** A request that is open for this long may never end, so its route and status are written early. */
const LONG_MS = 300;

export interface Nodes {
  /** The app's places on the stack, if the node's parents do not tell enough. */
  callersOf(call: TracedCall): readonly Caller[] | undefined;
  begin(details: Details, parent: TracedCall | undefined): TracedCall | undefined;
  /** More is known of a node that has not ended. */
  update(call: TracedCall): void;
  end(call: TracedCall, error: unknown, hasFailed: boolean): void;
}

/** A request that is not known to have a status. */
interface OpenRequest extends BagItem {
  readonly call: TracedCall;
  soFar(): Partial<Details>;
}

export interface TickedTracer extends Tracer {
  /** To be called a few times a second. Tells whether a request has been open for long. */
  tick(time: number): boolean;
}

/** Spelled out, since a spread is several times slower. */
function merged(details: Details, more: Partial<Details> = {}, callers?: readonly Caller[]): Details {
  return {
    kind: details.kind,
    name: more.name ?? details.name,
    status: more.status ?? details.status,
    url: more.url ?? details.url,
    system: more.system ?? details.system,
    rows: more.rows ?? details.rows,
    queued: more.queued ?? details.queued,
    file: callers?.[0]?.file,
    line: callers?.[0]?.line,
    callers: callers?.length ? callers : undefined,
  };
}

export function createTracer(nodes: Nodes, context: CallContext<TracedCall>, redact: readonly string[]): TickedTracer {
  const isSecret = createNameTest(redact);
  const open = new Bag<OpenRequest>();
  return {
    tick(time) {
      const long = open.items.filter(({ call }) => time - call.start >= LONG_MS);
      for (const request of long) {
        const { call, soFar } = request;
        const [known, details] = [call.details!, merged(call.details!, withoutAdvice(soFar))];
        if (details.status !== undefined) open.delete(request);
        if (details.name === known.name && details.status === known.status) continue;
        call.details = details;
        nodes.update(call);
      }
      return long.length > 0;
    },
    begin(details, soFar) {
      const call = nodes.begin(details, details.kind === 'request' ? undefined : context.current());
      const callers =
        call && details.kind !== 'request' && call.trace.fate !== 'dropped' ? nodes.callersOf(call) : undefined;
      const request = call && soFar && { call, soFar, index: -1 };
      if (request) open.add(request);
      let isOver = false;

      function end(more: Partial<Details> | undefined, error: unknown, hasFailed: boolean): void {
        if (isOver || call === undefined) return;
        isOver = true;
        if (request) open.delete(request);
        call.details = merged(details, more, callers);
        nodes.end(call, error, hasFailed);
      }

      return {
        enter: () => context.enter(call),
        end: (more) => end(more, undefined, false),
        fail: (error, more) => end(more, error, true),
      };
    },
    leave: () => context.enter(undefined),
    capture() {
      const captured = context.current();
      return (work) => {
        const outer = context.current();
        context.enter(captured);
        try {
          return work();
        } finally {
          context.enter(outer);
        }
      };
    },
    hideSecrets: (error, statement, parameters) => hideQuerySecrets(error, statement, parameters, isSecret),
    mask: (text) => boundedText(text, MAX_TEXT_LENGTH, isSecret, []),
  };
}
