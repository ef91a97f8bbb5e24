import { RUNNING } from '../call-context.js';
import type { Sink, Trace, TracedCall } from './traced-call.js';

/** About how many bytes all undecided trees may hold together. Past it the tree that grows is kept. */
const MAX_HELD_BYTES = 64 << 20;
const EVENT_BYTES = 100;

interface HeldTrace extends Trace {
  readonly start: number;
  /** Each call stands here once for its beginning, and again for its end. */
  events: TracedCall[];
  /** All calls in front of this event have ended. */
  oldest: number;
  bytes: number;
  isSlow: boolean;
  /** Whether it holds nothing but requests, queries and outgoing calls, where that is not enough. */
  lacksFunction: boolean;
}

/**
 * Holds back each tree until one of its calls has run long enough, and forgets it if all of them end before.
 * With `needsFunction`, the tree must also hold a call of a function.
 */
export interface SlowFilter extends Sink {
  open(start: number): Trace;
  /** Keeps the trees with a call that is still running and is slow by now. */
  tick(time: number): void;
}

export function createSlowFilter(slowerThan: number, needsFunction: boolean, sink: Sink): SlowFilter {
  const undecided = new Set<HeldTrace>();
  let heldBytes = 0;

  function decide(trace: HeldTrace, fate: 'kept' | 'dropped'): void {
    const { events } = trace;
    undecided.delete(trace);
    heldBytes -= trace.bytes;
    trace.fate = fate;
    trace.events = [];
    if (fate === 'dropped') {
      for (const call of events) call.parent = call.args = call.outcome = undefined;
      return;
    }
    const begun = new Set<TracedCall>();
    for (const call of events) {
      if (begun.delete(call)) {
        sink.end(call);
      } else {
        begun.add(call);
        sink.begin(call);
      }
    }
  }

  function hasSlowRunningCall(trace: HeldTrace, time: number): boolean {
    const { events } = trace;
    while (trace.oldest < events.length && events[trace.oldest]!.end !== RUNNING) trace.oldest++;
    return trace.oldest < events.length && time - events[trace.oldest]!.start >= slowerThan;
  }

  function hold(call: TracedCall, text: string | undefined, time: number): void {
    const trace = call.trace as HeldTrace;
    const bytes = EVENT_BYTES + (text?.length ?? 0);
    trace.events.push(call);
    trace.bytes += bytes;
    heldBytes += bytes;
    if (hasSlowRunningCall(trace, time) || time - call.start >= slowerThan) trace.isSlow = true;
    if (call.signature !== undefined) trace.lacksFunction = false;
    if (trace.isSlow && !trace.lacksFunction) decide(trace, 'kept');
    else if (trace.oldest === trace.events.length) decide(trace, 'dropped');
    else if (heldBytes > MAX_HELD_BYTES) decide(trace, trace.lacksFunction ? 'dropped' : 'kept');
  }

  return {
    open(start) {
      const trace: HeldTrace = {
        fate: 'undecided',
        isSampledOut: false,
        hasRootEnded: false,
        rootId: 0,
        request: undefined,
        start,
        events: [],
        oldest: 0,
        bytes: 0,
        isSlow: false,
        lacksFunction: needsFunction,
      };
      undecided.add(trace);
      return trace;
    },
    begin: (call) => hold(call, call.args, call.start),
    end: (call) => hold(call, call.outcome, call.end),
    tick(time) {
      for (const trace of undecided) {
        if (time - trace.start < slowerThan) return;
        if (!trace.lacksFunction && hasSlowRunningCall(trace, time)) decide(trace, 'kept');
      }
    },
  };
}
