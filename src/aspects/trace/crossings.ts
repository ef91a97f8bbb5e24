// Makes the requests, queries and outgoing calls that the boundaries tell of into nodes of the trees.
import type { Tracer } from '../../boundaries/tracer.js';
import type { Caller, Details } from '../../recording/details.js';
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
  /** The requests that are not known to have a status, oldest first. */
  const open = new Map<TracedCall, () => Partial<Details>>();
  return {
    tick(time) {
      let isWaiting = false;
      for (const [call, soFar] of open) {
        if (time - call.start < LONG_MS) break;
        isWaiting = true;
        const [known, details] = [call.details!, merged(call.details!, withoutAdvice(soFar))];
        if (details.status !== undefined) open.delete(call);
        if (details.name === known.name && details.status === known.status) continue;
        call.details = details;
        nodes.update(call);
      }
      return isWaiting;
    },
    begin(details, soFar) {
      const call = nodes.begin(details, details.kind === 'request' ? undefined : context.current());
      const callers =
        call && details.kind !== 'request' && call.trace.fate !== 'dropped' ? nodes.callersOf(call) : undefined;
      if (call && soFar) open.set(call, soFar);
      let isOver = false;

      function end(more: Partial<Details> | undefined, error: unknown, hasFailed: boolean): void {
        if (isOver || call === undefined) return;
        isOver = true;
        if (soFar) open.delete(call);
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
