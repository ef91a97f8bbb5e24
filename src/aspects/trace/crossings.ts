// Makes the requests, queries and outgoing calls that the boundaries tell of into nodes of the trees.
import type { Tracer } from '../../boundaries/tracer.js';
import type { Caller, Details } from '../../recording/details.js';
import { boundedText } from '../../values/bounded-text.js';
import { hideQuerySecrets } from '../../values/query-secrets.js';
import { createNameTest } from '../../values/secret-names.js';
import type { CallContext } from '../call-context.js';
import type { TracedCall } from './traced-call.js';

const MAX_TEXT_LENGTH = 500;

export interface Nodes {
  /** The app's places on the stack, if the node's parents do not tell enough. */
  callersOf(call: TracedCall): readonly Caller[] | undefined;
  begin(details: Details, parent: TracedCall | undefined): TracedCall | undefined;
  end(call: TracedCall, error: unknown, hasFailed: boolean): void;
}

export function createTracer(nodes: Nodes, context: CallContext<TracedCall>, redact: readonly string[]): Tracer {
  const isSecret = createNameTest(redact);
  return {
    begin(details) {
      const call = nodes.begin(details, details.kind === 'request' ? undefined : context.current());
      const callers =
        call && details.kind !== 'request' && call.trace.fate !== 'dropped' ? nodes.callersOf(call) : undefined;
      const place = callers?.[0] && { file: callers[0].file, line: callers[0].line, callers };
      let isOver = false;

      function end(more: Partial<Details> | undefined, error: unknown, hasFailed: boolean): void {
        if (isOver || call === undefined) return;
        isOver = true;
        call.details = { ...details, ...place, ...more };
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
