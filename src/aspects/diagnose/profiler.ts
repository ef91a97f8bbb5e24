// Runs V8's sampling profiler in this thread, and hands over its samples in pieces.
import inspector = require('node:inspector');
import { now } from '../../system/clock.js';

export const INTERVAL_MS = 3;
const BRIDGE = 'heddle';

export interface ProfileNode extends inspector.Profiler.ProfileNode {
  parent?: ProfileNode;
}

/** `times` are readings of `now`, one for each of `nodes`. */
export interface Piece {
  readonly start: number;
  readonly times: readonly number[];
  readonly nodes: readonly ProfileNode[];
}

export interface Profiler {
  /** Whether each `take` walks the whole heap. */
  readonly isSlow: boolean;
  /** The samples since the last piece. */
  take(): Piece;
  stop(): Piece;
}

/** Node's own profilers would print each profile of the console on stderr, as a message that they did not expect. */
const IS_NODE_PROFILING =
  Boolean(process.env.NODE_V8_COVERAGE) ||
  /--(cpu[-_]prof|experimental[-_]test[-_]coverage)/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`);

const consoleOfEngine = inspector.console as unknown as Pick<Console, 'profile' | 'profileEnd'>;

/** Throws where there is no inspector, or the permission model forbids it. */
export function startProfiler(): Profiler {
  const session = new inspector.Session();
  /** From the engine's clock to ours. A reading is always a little too low, so the highest is the best. */
  let offset = -Infinity;

  /** A session in its own thread is answered at once. */
  function post<Result>(method: string, parameters?: object): Result {
    let answer: [Error | null, unknown] = [new Error(`the inspector did not answer ${method}`), undefined];
    session.post(method, parameters, (error, result) => void (answer = [error, result]));
    if (answer[0]) throw answer[0];
    return answer[1] as Result;
  }

  function finish(): Piece {
    const time = now();
    const { profile } = post<inspector.Profiler.StopReturnType>('Profiler.stop');
    offset = Math.max(offset, time - profile.endTime / 1000);
    const byId = new Map<number, ProfileNode>(profile.nodes.map((node) => [node.id, node]));
    for (const node of profile.nodes) for (const id of node.children ?? []) byId.get(id)!.parent = node;
    const start = profile.startTime / 1000 + offset;
    let latest = start;
    const times = (profile.timeDeltas ?? []).map((delta) => (latest += delta / 1000));
    return { start, times, nodes: (profile.samples ?? []).map((id) => byId.get(id)!) };
  }

  session.connect();
  post('Profiler.enable');
  post('Profiler.setSamplingInterval', { interval: INTERVAL_MS * 1000 });
  post('Profiler.start');
  return {
    isSlow: IS_NODE_PROFILING,
    take() {
      // Without a second profile that runs meanwhile, the engine would drop its profiler and walk the heap for a new one.
      if (!IS_NODE_PROFILING) consoleOfEngine.profile(BRIDGE);
      try {
        return finish();
      } finally {
        post('Profiler.start');
        if (!IS_NODE_PROFILING) consoleOfEngine.profileEnd(BRIDGE);
      }
    },
    stop() {
      try {
        return finish();
      } finally {
        session.disconnect();
      }
    },
  };
}
