// Writes samples of the stack into a recording, each tied to the tree that was running.
import type { Frame } from '../../recording/sample.js';
import type { Writer } from '../../recording/writer.js';
import { now } from '../../system/clock.js';
import { withoutAdvice } from '../../system/guard.js';
import { causeOf, sayOnce } from '../../system/messages.js';
import type { FrameFinder } from '../../weaver/frames.js';
import type { Trace } from '../trace/traced-call.js';
import { INTERVAL_MS, type Piece, type Profiler, startProfiler } from './profiler.js';
import { createStackReader, type Stack } from './stacks.js';
import { Timeline } from './timeline.js';

/** Reading the samples may take this share of the time, and so happens less often in a busy app. */
const READING_SHARE = 0.005;
const MAX_PAUSE_MS = 1000;
/** A longer gap between two samples means that the profiler was held up, and says nothing of the app. */
const MAX_SAMPLE_MS = 10 * INTERVAL_MS;

export interface Sampler {
  readonly timeline: Timeline<Trace>;
  start(): void;
  /** To be called a few times a second. */
  tick(time: number): void;
  stop(): void;
}

interface Run {
  readonly trace: Trace | undefined;
  readonly stack: Stack;
  readonly start: number;
  duration: number;
  observed: number;
}

export function createSampler(writer: Writer, frameAt: FrameFinder): Sampler {
  const timeline = new Timeline<Trace>();
  const stackOf = createStackReader(frameAt);
  /** A library that works in slices, such as `bcryptjs`, goes on for the tree that it last worked for. */
  const lastTraces = new WeakMap<Frame, Trace>();
  let profiler: Profiler | undefined;
  let dueAt = 0;

  function traceOf(seen: Trace | undefined, [leaf]: Stack): Trace | undefined {
    if (seen) lastTraces.set(leaf!, seen);
    const last = seen ? undefined : lastTraces.get(leaf!);
    return seen ?? (last?.hasRootEnded === false ? last : undefined);
  }

  function runsIn({ start, times, nodes }: Piece): Run[] {
    const runs: Run[] = [];
    const isIdle = (index: number): boolean => nodes[index]!.callFrame.functionName === '(idle)';
    let [from, idle] = [start - INTERVAL_MS, -1];
    for (const [index, time] of times.entries()) {
      if (isIdle(index)) from = time;
      if (idle <= index) for (idle = index + 1; idle < times.length && !isIdle(idle);) idle++;
      const stack = stackOf(nodes[index]!);
      if (stack.length === 0) continue;
      const trace = traceOf(timeline.treeAt(time, from, times[idle] ?? Infinity), stack);
      const duration = Math.min(Math.max(time - (times[index - 1] ?? start), 0), MAX_SAMPLE_MS);
      const observed = Math.min(duration, INTERVAL_MS);
      const last = nodes[index] === nodes[index - 1] ? runs.at(-1) : undefined;
      if (last && last.trace === trace) {
        last.duration += duration;
        last.observed += observed;
      } else runs.push({ trace, stack, start: time - duration, duration, observed });
    }
    timeline.clear();
    return runs;
  }

  function write(piece: Piece): void {
    for (const { trace, stack, start, duration, observed } of runsIn(piece)) {
      if (trace?.fate !== 'dropped')
        writer.sample({ rootId: trace?.rootId ?? 0, start, duration, observed, frames: stack });
    }
  }

  function attempt(work: () => void): void {
    try {
      withoutAdvice(work);
    } catch (error) {
      profiler = undefined;
      sayOnce(`cannot sample the stack, so time in libraries will not be named: ${causeOf(error)}`);
    }
  }

  return {
    timeline,
    start: () => attempt(() => void (profiler = startProfiler())),
    tick(time) {
      if (!profiler) return timeline.clear();
      if (time < dueAt) return;
      const maxPause = profiler.isSlow ? Infinity : MAX_PAUSE_MS;
      attempt(() => write(profiler!.take()));
      dueAt = time + Math.min((now() - time) / READING_SHARE, maxPause);
    },
    stop() {
      if (profiler) attempt(() => write(profiler!.stop()));
      profiler = undefined;
    },
  };
}
