// Folds the calls of one tree into steps, and gives each moment of the run to the step that it was waiting for.
import type { RecordedCall } from '../../recording/call.js';
import type { Sample } from '../../recording/sample.js';
import { ErrorTrail } from '../error-origin.js';
import type { EventLoop } from './event-loop.js';
import { isTimer } from './names.js';
import { isWait, type Failure, type Run, type Step } from './run.js';
import { isSynchronous, type Survey } from './survey.js';
import { settleWork, WorkTable } from './work.js';

const MAX_STEPS = 5000;
/** A run may have this many steps even when those of all open runs have used up their room. */
const SURE_STEPS = 4;
const MAX_OPEN_WAITS = 100_000;
/** A shorter time between two calls is the app's own code, or a turn of the event loop. */
const MIN_GAP_MS = 0.5;
/** Each failure keeps the one before it in memory, so their chain is cut at this length. */
const MAX_LINKED_FAILURES = 1000;
/** A pool passes a connection on to the next in its queue within this time, if the thread is free. */
const HANDOVER_MS = 3;

/** What the runs of a thread share. */
export interface Surroundings {
  readonly survey: Survey;
  readonly loop: EventLoop;
  stepsLeft: number;
}

/** A time in which nothing recorded was going on. */
interface Gap {
  readonly step: Step;
  readonly start: number;
  readonly end: number;
}

/** The share clock's reading, and the latest gap, when a query or outgoing call began. */
interface OpenWait {
  readonly share: number;
  readonly gap: Gap | undefined;
}

export class RunBuilder {
  readonly root: RecordedCall;
  readonly #around: Surroundings;
  readonly #steps: Step[] = [];
  readonly #work = new WorkTable();
  #errors: ErrorTrail<Failure> | undefined;
  #failures = 0;
  #waits: Map<number, OpenWait> | undefined;
  #openWaits = 0;
  #queries = 0;
  /** Runs slower by the number of open waits, so that the difference of two readings is one wait's fair share. */
  #shareClock = 0;
  #now: number;
  #gap: Gap | undefined;
  #last: Step | undefined;
  #lastTime: number;
  #isAnswered = false;

  constructor(root: RecordedCall, around: Surroundings) {
    this.root = root;
    this.#around = around;
    this.#now = this.#lastTime = root.seenFrom;
  }

  /** Gives the index of the step that the call's children stand under. */
  begin(call: RecordedCall, parentIndex: number): number {
    const parent = this.#steps[parentIndex];
    if (!parent) return this.#enter(this.#grow(undefined, call), call).index;
    this.#advance(call.seenFrom, parent);
    if (!call.details) return this.#enter(this.#childOf(parent, call) ?? parent, call).index;
    // A wait gets its step at its end, when its name and callers are known.
    const waits = (this.#waits ??= new Map());
    if (waits.size < MAX_OPEN_WAITS) waits.set(call.id, { share: this.#shareClock, gap: this.#gap });
    this.#openWaits++;
    if (call.details.kind === 'query') this.#queries++;
    return parentIndex;
  }

  end(call: RecordedCall, index: number): void {
    let step = this.#steps[index]!;
    const isRoot = call === this.root;
    const isFinished = call.state !== 'unfinished';
    this.#advance(call.end, step, isFinished && !(isRoot && call.details));
    const wait = call.details && this.#waits?.get(call.id);
    if (call.details && !isRoot) {
      this.#waits?.delete(call.id);
      this.#openWaits--;
      step = this.#enter(this.#childOf(step, call) ?? step, call);
    }
    if (step.method.name !== call.method.name && !isRoot) return;
    if (isWait(step)) this.#endWait(step, call, wait);
    else if (call.later && step.parent) step.parent.pending = step;
    step.total += call.end - call.start;
    step.reach = Math.max(step.reach, call.end);
    if (!isFinished) return;
    step.open--;
    step.running += call.running;
    if (call.state === 'failed' && !this.#isAnswered) this.#addFailure(step, call);
    if (isRoot && call.details?.kind === 'request') this.#isAnswered = true;
  }

  /** Whether a sample is part of the run, rather than of what its request has left behind. */
  holds({ start }: Sample): boolean {
    return !this.#isAnswered || start <= this.root.end;
  }

  addSample(sample: Sample): void {
    this.#work.add(sample);
  }

  finish(name: string | null, isBackground: boolean): Run {
    const { root } = this;
    const steps = this.#steps;
    this.#around.stepsLeft += steps.length;
    for (const step of steps.toReversed()) {
      if (step.parent) step.parent.reach = Math.max(step.parent.reach, step.reach);
      // A loaded machine takes the processor away in the middle of a function, where no sample may show it.
      if (!step.details && step.running > 0) step.own = Math.min(step.own, Math.max(step.time - step.running, 0));
    }
    const end = root.details?.kind === 'request' ? root.end : steps[0]!.reach;
    return {
      root,
      rootId: root.id,
      name,
      isBackground,
      isNested: this.#around.survey.nested.has(root.id),
      start: root.start,
      duration: end - root.start,
      steps,
      queries: this.#queries,
      work: settleWork(this.#work.all(), steps, this.#around.survey.hasSamples),
      failure: this.#errors?.origin,
      last: this.#last && { step: this.#last, time: this.#lastTime },
    };
  }

  #addFailure(step: Step, call: RecordedCall): void {
    const errors = (this.#errors ??= new ErrorTrail());
    const previous = ++this.#failures % MAX_LINKED_FAILURES === 0 ? undefined : errors.origin;
    errors.add(call, { step, error: call.outcome, time: call.end, previous });
  }

  /** Accounts for the time since the last event. `step` is where the run now goes on. */
  #advance(time: number, step: Step, isActivity: boolean = true): void {
    const start = this.#now;
    if (this.#isAnswered || time < start) return;
    this.#now = time;
    if (isActivity) this.#lastTime = time;
    if (this.#openWaits > 0) this.#shareClock += (time - start) / this.#openWaits;
    else if (time - start >= MIN_GAP_MS && isActivity) this.#addGap(aboveTimers(waiterIn(step)), start, time);
  }

  #addGap(step: Step, start: number, end: number): void {
    this.#gap = { step, start, end };
    step.time += end - start;
    step.own += this.#around.loop.idle(start, end);
    step.reach = Math.max(step.reach, end);
  }

  #endWait(step: Step, call: RecordedCall, wait: OpenWait | undefined): void {
    const { loop, survey } = this.#around;
    const { start, end, details } = call;
    const duration = end - start;
    const { share = this.#shareClock, gap } = wait ?? {};
    const fair = call === this.root ? duration : this.#shareClock - share;
    // The promise that the functions above have returned was for this.
    for (let above = step.parent; above?.parent?.pending === above && above; above = above.parent)
      above.parent!.pending = undefined;
    if (call.state === 'unfinished' || duration === 0) return;
    if (isSynchronous(call)) {
      step.time += fair;
      step.own += fair;
      if (step.parent) step.parent.running -= duration;
      return;
    }
    loop.noteAnswer(start, end);
    const queued = details!.queued ?? 0;
    const fitsGap = gap !== undefined && start - gap.end < 2 && Math.abs(gap.end - gap.start - queued) < queued / 5;
    const wasBefore = queued > duration || fitsGap;
    const sent = wasBefore ? start : start + queued;
    const scale = fair / duration;
    step.time += scale * loop.unstalled(start, end);
    step.own += scale * loop.certain(sent, end);
    step.queued += scale * loop.certain(start, sent);
    step.held += survey.queues.within(sent, end);
    if (survey.queues.within(end - HANDOVER_MS, end) > 0) {
      step.releases++;
      const delay = HANDOVER_MS + survey.busy.within(end, end + 2 * HANDOVER_MS);
      if (survey.grants.within(end - HANDOVER_MS, end + delay) > 0) step.handovers++;
    }
    if (details!.queued !== undefined) step.connectedAt ??= sent;
    if (wasBefore && gap) this.#moveQueue(gap, step, start - queued);
  }

  /** A gap before a query has turned out to be the wait for its connection. */
  #moveQueue(gap: Gap, query: Step, since: number): void {
    const { loop } = this.#around;
    const start = Math.max(gap.start, since);
    const idle = Math.min(loop.idle(start, gap.end), gap.step.own);
    gap.step.own -= idle;
    query.time += idle;
    query.queued += idle;
  }

  #enter(step: Step, call: RecordedCall): Step {
    if (step.method.name !== call.method.name) return step;
    step.calls++;
    step.open++;
    step.lastStart = call.start;
    if (!this.#isAnswered && !call.details) this.#last = step;
    return step;
  }

  /** Gives nothing when there is no room. The call's time then counts to its parent. */
  #childOf(parent: Step, call: RecordedCall): Step | undefined {
    const { method, details } = call;
    const key = details?.callers ? `${details.callers.map(({ line }) => line).join()} ${method.name}` : method.name;
    const known = parent.children?.get(key);
    if (known) return known;
    const count = this.#steps.length;
    if (count >= MAX_STEPS || (count >= SURE_STEPS && this.#around.stepsLeft <= 0)) return undefined;
    let step: Step | undefined = details ? undefined : parent;
    while (step && step.method.name !== method.name) step = step.parent;
    if (step) step.isRecursive = true;
    step ??= this.#grow(parent, call);
    (parent.children ??= new Map()).set(key, step);
    return step;
  }

  #grow(parent: Step | undefined, { method, details, args, start }: RecordedCall): Step {
    const step: Step = {
      method: (method.file === '' && this.#around.survey.placedLater.get(method.name)) || method,
      details,
      parent,
      index: this.#steps.length,
      children: undefined,
      calls: 0,
      isRecursive: false,
      args,
      start,
      lastStart: start,
      reach: start,
      open: 0,
      total: 0,
      running: 0,
      time: 0,
      own: 0,
      queued: 0,
      connectedAt: undefined,
      held: 0,
      releases: 0,
      handovers: 0,
      pending: undefined,
    };
    this.#around.stepsLeft--;
    this.#steps.push(step);
    return step;
  }
}

/** The function that a step has been waiting for: itself, or one that has returned a promise to it. */
export function waiterIn(step: Step): Step {
  let waiter = step;
  for (let next = waiter.pending; next; next = waiter.pending) {
    waiter.pending = undefined;
    waiter = next;
  }
  return waiter;
}

/** The wait in a function such as `sleep` is its caller's. */
function aboveTimers(step: Step): Step {
  let waiter = step;
  while (waiter.parent && !waiter.parent.details && isTimer(waiter.method.name)) waiter = waiter.parent;
  return waiter;
}
