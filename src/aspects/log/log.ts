import type { CallObserver } from '../../advice/advisor.js';
import type { Signature } from '../../advice/aspect.js';
import type { Execution, Observer, Observing } from '../../advice/observer.js';
import { now, toEpoch } from '../../system/clock.js';
import { isColoured } from '../../system/colour.js';
import { isObject } from '../../system/intrinsics.js';
import { currentRedirection } from '../../system/stderr.js';
import type { Json } from '../../values/json.js';
import { createSnapshots, type Snapshots } from '../../values/snapshot.js';
import type { RunningApp } from '../built-ins.js';
import type * as Callers from '../trace/callers.js';
import { formatJsonLine } from './json-format.js';
import type { LogLine, Sink } from './line.js';
import type * as Logger from './logger.js';
import { createFileOutput, stderrOutput } from './output.js';
import { createFloodWarning, createRateLimit, type Limit } from './rate.js';
import { createTextFormat } from './text-format.js';
import { createFilter, type Verdict } from './when.js';

export interface LogOptions {
  format?: 'text' | 'json';
  /** An absolute path. Without one, lines go to stderr. */
  file?: string;
  /** The absolute path of a module that exports the app's logger, which then gets the lines. */
  logger?: string;
  /** Calls that take fewer milliseconds are left out. */
  slowerThan?: number;
  /** An expression that must hold when a call ends. */
  when?: string;
  /** Whether a line shows who made the call. */
  stack?: boolean;
  /** The most lines a second, for each thread. */
  rate?: number;
  /** Bytes on disk for `file` and its older half. */
  maxSize?: number;
  /** Names to mask, beyond the usual ones. */
  redact?: readonly string[];
}

interface RunningCall {
  readonly signature: Signature;
  readonly depth: number;
  /** The arguments, until `shownArgs` takes their place. */
  args: readonly unknown[];
  shownArgs: Json[] | undefined;
  start: number;
  readonly verdict: Verdict | undefined;
  readonly callers: LogLine['callers'];
}

const NO_ARGS: readonly unknown[] = [];

function createLimit(rate: number | undefined): Limit | undefined {
  if (rate !== undefined) return createRateLimit(rate);
  // An attach keeps to limits of its own.
  return currentRedirection() ? undefined : createFloodWarning();
}

function createSink({ format = 'text', file, logger, maxSize }: LogOptions, snapshots: Snapshots): Sink {
  const formatLine = format === 'json' ? formatJsonLine : createTextFormat(file === undefined && isColoured('stderr'));
  if (logger !== undefined) {
    return (require('./logger.js') as typeof Logger).createLoggerSink(logger, format === 'json', formatLine, snapshots);
  }
  const { start, write, stop } = file === undefined ? stderrOutput : createFileOutput(file, maxSize);
  return { start, write: (line) => write(formatLine(line)), stop };
}

/** The `log` aspect: a line for each finished call. */
export function createLog(options: LogOptions, app?: Pick<RunningApp, 'frameAt'>): Observing {
  const { slowerThan = 0, when, stack, rate, redact = [] } = options;
  const snapshots = createSnapshots(redact);
  const sink = createSink(options, snapshots);
  const limit = createLimit(rate);
  const filter = when === undefined ? undefined : createFilter(when, redact);
  const findCallers = stack
    ? (require('../trace/callers.js') as typeof Callers).createCallerFinder(app?.frameAt)
    : undefined;
  const logsEveryCall = slowerThan === 0 && !filter;
  let depth = 0;

  function begin({ signature, args }: Execution): RunningCall | undefined {
    const verdict = filter?.begin(signature);
    if (sink.isOwnWork?.()) return undefined;
    // Where every call gets a line the limit is asked first, so that a dropped line costs no copy of the arguments.
    if (logsEveryCall && limit?.admits(signature) === false) return undefined;
    const call: RunningCall = {
      signature,
      depth,
      args,
      shownArgs: undefined,
      start: 0,
      verdict,
      callers: findCallers?.(),
    };
    // The method may change an object, so it is copied now. Primitives can wait until a line is due.
    if (args.some(isObject)) {
      call.shownArgs = snapshots.args(call);
      call.args = NO_ARGS;
    } else {
      call.args = args.slice();
    }
    call.start = now();
    return call;
  }

  function finish(call: RunningCall, outcome: unknown, hasThrown: boolean, time: number | undefined): void {
    try {
      const end = time ?? now();
      const duration = end - call.start;
      if (duration < slowerThan || call.verdict?.(outcome, hasThrown, duration) === false) return;
      if (!logsEveryCall && limit?.admits(call.signature) === false) return;
      sink.write({
        name: call.signature.fullName,
        start: toEpoch(call.start, end),
        duration,
        depth: call.depth,
        args: call.shownArgs ?? snapshots.args(call),
        result: hasThrown || outcome === undefined ? undefined : snapshots.value(outcome, call),
        error: hasThrown ? snapshots.error(outcome, call) : undefined,
        callers: call.callers,
      });
    } catch {
      // The app has used up the stack. Its call's outcome matters more than the line.
    }
  }

  const observer: Observer<RunningCall, number> & Pick<CallObserver, 'noteCall'> = {
    noteCall: filter?.noteCall,
    prepare: (signature) => void signature.parameterNames,
    begin,
    enter: () => depth++,
    exit: (outer) => void (depth = outer),
    end: finish,
  };

  return {
    observer,
    start: sink.start,
    stop() {
      const pending = sink.stop();
      limit?.stop();
      return pending;
    },
  };
}
