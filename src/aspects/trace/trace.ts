import workerThreads = require('node:worker_threads');
import type { Signature } from '../../advice/aspect.js';
import { laterKindOf } from '../../advice/later-results.js';
import { isIdle } from '../../advice/observation.js';
import type { Execution, Observing } from '../../advice/observer.js';
import type * as Boundaries from '../../boundaries/boundaries.js';
import type { Details } from '../../recording/details.js';
import { Writer } from '../../recording/writer.js';
import { describeMuted } from '../../report/muted.js';
import { now, toEpoch } from '../../system/clock.js';
import { clearInterval, isNativePromise, setInterval } from '../../system/intrinsics.js';
import { say } from '../../system/messages.js';
import type * as Budgets from '../budget.js';
import type { RunningApp } from '../built-ins.js';
import { RUNNING, createCallContext } from '../call-context.js';
import type { Sampler } from '../diagnose/sampler.js';
import type * as CallerBudget from './caller-budget.js';
import type * as Callers from './callers.js';
import type * as Crossings from './crossings.js';
import type * as Print from './printer.js';
import { createSlowFilter } from './slow-filter.js';
import type { Sink, Trace, TracedCall } from './traced-call.js';
import { createValueRecorder } from './value-recorder.js';

export interface TraceOptions {
  /** An absolute path. Without one nothing is recorded. */
  dir: string | undefined;
  values?: boolean;
  /** Whether requests, queries and outgoing calls are nodes too. */
  requests?: boolean;
  /** Whether trees without a call that the pointcut selects are left out. */
  onlyMatching?: boolean;
  /** The share of root calls to keep, from 0 to 1. */
  sample?: number;
  /** Asked at each root call, for a caller that limits its output. */
  admits?: () => boolean;
  /** Trees in which no call takes this many milliseconds are left out. */
  slowerThan?: number;
  print?: boolean;
  /** Bytes on disk for this process. */
  maxSize?: number;
  /** The share of the app's time that recording may take. */
  budget?: number;
  /** Whether each query and outgoing call notes its callers from the stack, since not all functions are woven. */
  callers?: boolean;
  /** Names to mask, beyond the usual ones. */
  redact?: readonly string[];
}

const DEFAULT_MAX_SIZE = 256_000_000;
const TICK_MS = 200;
const QUIET_TICKS = 3;
const { random } = Math;

/** Whether a call that has ended leads to the same function again, as one that has set an interval does. */
function recurs(caller: TracedCall, signature: Signature | undefined): boolean {
  const earlier = (caller.lateCallees ??= new Set([caller.signature]));
  return signature !== undefined && earlier.size === earlier.add(signature).size;
}

/** The `trace` aspect: the tree of calls, recorded to disk or printed. */
export function createTrace(
  options: TraceOptions,
  app?: Pick<RunningApp, 'frameAt'>,
  samplerFor?: (writer: Writer) => Sampler,
): Observing {
  const { dir, values = false, sample = 1, slowerThan = 0, maxSize = DEFAULT_MAX_SIZE, redact = [] } = options;
  const writer = dir === undefined ? undefined : new Writer({ dir, maxSize, origin: () => toEpoch(0, now()) });
  const printer = options.print ? (require('./printer.js') as typeof Print).createPrinter() : undefined;
  const recorder = createValueRecorder(redact);
  const sampler = writer && samplerFor?.(writer);
  const timeline = sampler?.timeline;
  const budget =
    options.budget === undefined
      ? undefined
      : (require('../budget.js') as typeof Budgets).createBudget(options.budget, (signature) =>
          writer?.mute(signature),
        );
  let timer: NodeJS.Timeout | undefined;
  let tracer: Crossings.TickedTracer | undefined;
  let ticks = 0;
  let stopBoundaries: (() => void) | undefined;
  let isStopped = false;

  const sink: Sink = {
    begin(call) {
      writer?.begin(call);
      if (call.isRoot) call.trace.rootId = call.id;
      printer?.begin(call);
      call.args = undefined;
    },
    end(call) {
      writer?.end(call);
      printer?.end(call);
      call.parent = call.outcome = undefined;
    },
  };
  const { onlyMatching = false } = options;
  const slowFilter = slowerThan > 0 || onlyMatching ? createSlowFilter(slowerThan, onlyMatching, sink) : undefined;

  function openTrace(): Trace {
    if ((sample < 1 && random() >= sample) || options.admits?.() === false)
      return { fate: 'dropped', isSampledOut: true, hasRootEnded: false, rootId: 0, request: undefined };
    return slowFilter === undefined
      ? { fate: 'kept', isSampledOut: false, hasRootEnded: false, rootId: 0, request: undefined }
      : slowFilter.open(now());
  }

  /** A timer may go on making calls long after its tree was judged. Each of those is judged by itself. */
  function startsTree(caller: TracedCall, signature: Signature | undefined): boolean {
    const { fate, isSampledOut, hasRootEnded } = caller.trace;
    if (fate === 'dropped' && !isSampledOut) return true;
    return hasRootEnded && caller.end !== RUNNING && (sample < 1 || isSampledOut) && recurs(caller, signature);
  }

  /** A function's call has an execution, and any other node has details. */
  function begin(
    execution: Execution | undefined,
    caller: TracedCall | undefined,
    details?: Details,
  ): TracedCall | undefined {
    if (printer === undefined && (writer === undefined || writer.spool.hasFailed)) return undefined;
    if (execution !== undefined && budget?.hasMuted(execution.signature)) return undefined;
    const parent = caller === undefined || startsTree(caller, execution?.signature) ? undefined : caller;
    const trace = parent === undefined ? openTrace() : parent.trace;
    if (details?.kind === 'request') trace.request = details.name;
    const call: TracedCall = {
      signature: execution?.signature,
      details,
      trace,
      parent: trace.fate === 'dropped' ? undefined : parent,
      start: RUNNING,
      end: RUNNING,
      running: execution?.isFollowedWhole ? 0 : NaN,
      runs: 0,
      beneath: undefined,
      args: undefined,
      outcome: undefined,
      hasFailed: false,
      later: undefined,
      isRoot: parent === undefined,
      lateCallees: undefined,
      isHost: false,
      id: 0,
      part: 0,
      snapshotKey: undefined,
      printed: undefined,
    };
    if (values && execution && trace.fate !== 'dropped') call.args = recorder.args(call, execution.args);
    else call.snapshotKey = execution;
    call.start = now();
    if (details !== undefined) markNode(call, call.start, 'begun');
    if (trace.fate === 'kept') sink.begin(call);
    else if (trace.fate === 'undecided') slowFilter!.begin(call);
    return call;
  }

  function finish(call: TracedCall, outcome: unknown, hasFailed: boolean, time: number | undefined): void {
    const { fate } = call.trace;
    if (call.isRoot) call.trace.hasRootEnded = true;
    call.end = time ?? now();
    if (call.signature === undefined) markNode(call, call.end, 'ended');
    else budget?.count(call.signature, call.start, call.end, call.runs);
    if (fate === 'dropped') return void (call.snapshotKey = undefined);
    call.hasFailed = hasFailed;
    if (!hasFailed) call.later = laterKindOf(outcome) ?? (isUnwatched(outcome) ? 'promise' : call.later);
    if (hasFailed) call.outcome = recorder.error(call, outcome);
    else if (values) call.outcome = recorder.result(call, outcome);
    if (fate === 'kept') sink.end(call);
    else slowFilter!.end(call);
    call.snapshotKey = undefined;
    if (isStopped) printer?.flush();
  }

  /** While a call's body is on the stack, the timeline already knows the tree. */
  function markNode({ trace, details }: TracedCall, time: number, edge: 'begun' | 'ended'): void {
    if (timeline !== undefined && isIdle()) timeline.mark(time, trace, details!.kind === 'request' ? edge : 'seen');
  }

  /** A call ends with a promise only if that is not watched. */
  function isUnwatched(outcome: unknown): boolean {
    return sampler !== undefined && typeof outcome === 'object' && isNativePromise(outcome);
  }

  function prepare(signature: Signature): void {
    if (writer) void (signature.file, signature.line);
    if (values) void signature.parameterNames;
  }

  const context = createCallContext<TracedCall>({
    begin,
    end: finish,
    prepare,
    hasMuted: budget?.hasMuted,
    onTurn: timeline && ((call, time, isRunning) => timeline.mark(time, call.trace, isRunning ? 'running' : 'seen')),
    noteCallback: (call) => void (call.later = 'callback'),
    isRequest: ({ details }) => details?.kind === 'request',
    // A worker gets no warning when it is terminated, or when its process exits.
    idle: workerThreads.isMainThread ? undefined : () => writer?.spool.save(),
    release: () => writer?.spool.close(),
  });

  function watchBoundaries(): () => void {
    const find = (require('./callers.js') as typeof Callers).createCallerFinder(app?.frameAt);
    const findCallers = options.budget
      ? (require('./caller-budget.js') as typeof CallerBudget).withinBudget(find, options.budget / 2)
      : find;
    const nodes: Crossings.Nodes = {
      callersOf: ({ parent, trace, details }) =>
        options.callers || parent?.signature === undefined
          ? findCallers(`${trace.request} ${parent?.signature?.id} ${details!.name}`)
          : undefined,
      begin: (details, parent) => begin(undefined, parent, details),
      update: (call) => writer?.update(call),
      end: (call, error, hasFailed) => context.observer.end(call, error, hasFailed, undefined),
    };
    tracer = (require('./crossings.js') as typeof Crossings).createTracer(nodes, context, redact);
    return (require('../../boundaries/boundaries.js') as typeof Boundaries).watchBoundaries(tracer);
  }

  function tick(): void {
    const time = now();
    slowFilter?.tick(time);
    sampler?.tick(time);
    // Under `diagnose` a quiet time counts too: it tells a server that gets no request from a script.
    const isWaiting = tracer?.tick(time) === true || (sampler !== undefined && ++ticks % QUIET_TICKS === 0);
    writer?.tick(time, isWaiting);
    printer?.tick(time);
  }

  return {
    start() {
      context.start();
      sampler?.start();
      if (options.requests) stopBoundaries = watchBoundaries();
      timer = setInterval(tick, TICK_MS).unref();
    },
    observer: context.observer,
    stop() {
      clearInterval(timer);
      stopBoundaries?.();
      context.stop();
      isStopped = true;
      const time = now();
      slowFilter?.tick(time);
      sampler?.stop();
      writer?.stop(time);
      printer?.stop(time);
      const muted = budget?.mutedNames() ?? [];
      if (printer && muted.length > 0) say(describeMuted(muted));
    },
  };
}
