import type { Advice, JoinPoint, Signature } from '../../advice/aspect.js';
import { observe } from '../../advice/outcome.js';
import type { Observer } from '../../advice/outcome.js';
import { isColoured } from '../../system/colour.js';
import { isObject } from '../../system/intrinsics.js';
import { currentRedirection } from '../../system/stderr.js';
import { now, toEpoch } from '../clock.js';
import type { Json } from '../values/json.js';
import { createSnapshots } from '../values/snapshot.js';
import { formatJsonLine } from './json-format.js';
import { createFileOutput, stderrOutput } from './output.js';
import { createFloodWarning, createRateLimit, type Limit } from './rate.js';
import { createTextFormat } from './text-format.js';

export interface LogOptions {
  format?: 'text' | 'json';
  /** An absolute path. Without one, lines go to stderr. */
  file?: string;
  /** Calls that take fewer milliseconds are left out. */
  slowerThan?: number;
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
}

const NO_ARGS: readonly unknown[] = [];

function createLimit(rate: number | undefined): Limit | undefined {
  if (rate !== undefined) return createRateLimit(rate);
  // An attach keeps to limits of its own.
  return currentRedirection() ? undefined : createFloodWarning();
}

/** The `log` aspect: a line for each finished call. */
export function createLog({ format = 'text', file, slowerThan = 0, rate, maxSize, redact = [] }: LogOptions): Advice {
  const output = file === undefined ? stderrOutput : createFileOutput(file, maxSize);
  const limit = createLimit(rate);
  const formatLine = format === 'json' ? formatJsonLine : createTextFormat(file === undefined && isColoured('stderr'));
  const snapshots = createSnapshots(redact);
  let depth = 0;

  function begin({ signature, args }: JoinPoint): RunningCall {
    const call: RunningCall = { signature, depth, args, shownArgs: undefined, start: 0 };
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

  function finish(call: RunningCall, outcome: unknown, hasThrown: boolean): void {
    try {
      const end = now();
      if (end - call.start < slowerThan || (slowerThan > 0 && limit?.admits(call.signature) === false)) return;
      const line = formatLine({
        name: call.signature.fullName,
        start: toEpoch(call.start, end),
        duration: end - call.start,
        depth: call.depth,
        args: call.shownArgs ?? snapshots.args(call),
        result: hasThrown || outcome === undefined ? undefined : snapshots.value(outcome, call),
        error: hasThrown ? snapshots.error(outcome, call) : undefined,
      });
      output.write(line);
    } catch {
      // The app has used up the stack. Its call's outcome matters more than the line.
    }
  }

  const observer: Observer<RunningCall> = {
    returned: (call, result) => finish(call, result, false),
    threw: (call, error) => finish(call, error, true),
  };

  return {
    start: output.start,
    around(joinPoint) {
      // Where every call gets a line the limit is asked first, so that a dropped line costs no copy of the arguments.
      if (slowerThan === 0 && limit?.admits(joinPoint.signature) === false) return joinPoint.proceed();
      const call = begin(joinPoint);
      depth++;
      try {
        return observe(joinPoint, observer, call);
      } finally {
        depth--;
      }
    },
    stop() {
      output.stop();
      limit?.stop();
    },
  };
}
