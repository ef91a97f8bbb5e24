// Measures how long each call's own body is on the thread. The rest of its self time is waiting.
import { now } from '../system/clock.js';

export interface RunningCall {
  readonly start: number;
  /** Milliseconds so far. It is NaN for a call whose body cannot be followed across its `await`s. */
  running: number;
  /** How often it has come onto the stack. */
  runs: number;
  /** The call that it has interrupted, while it is on the stack. */
  beneath: RunningCall | undefined;
}

export interface Stopwatch<Call> {
  run(call: Call): void;
  /** Gives the time that it read. */
  pause(call: Call): number;
}

/** Told when a call comes onto an empty stack, and when it leaves the stack empty. */
export type TurnListener<Call> = (call: Call, time: number, isRunning: boolean) => void;

export function createStopwatch<Call extends RunningCall>(onTurn: TurnListener<Call> | undefined): Stopwatch<Call> {
  const state = { top: undefined as RunningCall | undefined, since: 0 };
  return {
    run(call) {
      const time = call.runs++ > 0 ? now() : call.start;
      const { top } = state;
      if (top !== undefined) top.running += time - state.since;
      else if (onTurn !== undefined) onTurn(call, time, true);
      call.beneath = top;
      state.top = call;
      state.since = time;
    },
    pause(call) {
      const time = now();
      call.running += time - state.since;
      state.top = call.beneath;
      state.since = time;
      call.beneath = undefined;
      if (state.top === undefined && onTurn !== undefined) onTurn(call, time, false);
      return time;
    },
  };
}
