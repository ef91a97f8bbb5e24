import { RUNNING } from '../call-context.js';
import type { Sink, Trace, TracedCall } from './traced-call.js';

/** About how many bytes all undecided trees may hold together. Past it the tree that grows is kept. */
const MAX_HELD_BYTES = 64 << 20;
const EVENT_BYTES = 100;

interface HeldTrace extends Trace {
  readonly start: number;
  /** Each call stands here once for its beginning, and again for its end. */
  events: TracedCall[];
  bytes: number;
}

/** Holds back each tree until its root has run long enough, and forgets it if the root ends before. */
export interface SlowFilter extends Sink {
  open(start: number): Trace;
  /** Keeps the trees whose roots are still running and are slow by now. */
  tick(time: number): void;
}

export function createSlowFilter(slowerThan: number, sink: Sink): SlowFilter {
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

  function hold(call: TracedCall, text: string | undefined, time: number): void {
    const trace = call.trace as HeldTrace;
    const bytes = EVENT_BYTES + (text?.length ?? 0);
    trace.events.push(call);
    trace.bytes += bytes;
    heldBytes += bytes;
    if (time - trace.start >= slowerThan) decide(trace, 'kept');
    else if (call.parent === undefined && call.end !== RUNNING) decide(trace, 'dropped');
    else if (heldBytes > MAX_HELD_BYTES) decide(trace, 'kept');
  }

  return {
    open(start) {
      const trace: HeldTrace = { fate: 'undecided', start, events: [], bytes: 0 };
      undecided.add(trace);
      return trace;
    },
    begin: (call) => hold(call, call.args, call.start),
    end: (call) => hold(call, call.outcome, call.end),
    tick(time) {
      for (const trace of undecided) {
        if (time - trace.start < slowerThan) return;
        decide(trace, 'kept');
      }
    },
  };
}
