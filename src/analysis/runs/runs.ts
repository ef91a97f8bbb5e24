// The second pass over a thread, which hands over each run as soon as it is whole.
import { CallTable } from '../../recording/call-table.js';
import type { RecordedCall } from '../../recording/call.js';
import { readThread } from '../../recording/reader.js';
import type { Recording, Thread } from '../../recording/recording.js';
import type { Sample } from '../../recording/sample.js';
import { EventLoop } from './event-loop.js';
import { isTest } from './names.js';
import { RunBuilder, type Surroundings } from './run-builder.js';
import type { Run } from './run.js';
import { continues, type Survey } from './survey.js';
import { settleWork, WorkTable } from './work.js';

/** For all the runs that are open at one time. */
const MAX_STEPS = 100_000;
/** A run that begins while so many are open is only counted. */
const MAX_OPEN_RUNS = 5000;

export interface RunReader {
  /** Takes each root at its end, and gives the name of its row, if it has one. */
  endRoot(root: RecordedCall): string | null;
  take(run: Run, row: string | null): void;
}

interface OpenRun {
  readonly builder: RunBuilder;
  name: string | null;
  /** Its calls and samples that are still to come. */
  left: number;
}

/** One piece of work outside the requests. */
interface Stall {
  readonly rootId: number;
  readonly name: string | null;
  readonly start: number;
  end: number;
  readonly work: WorkTable;
}

/** A function that has returned a promise lasts as long as the calls below it. */
function lastsLonger({ details, later }: RecordedCall): boolean {
  return !details && later === 'promise';
}

export function readRuns(recording: Recording, thread: Thread, survey: Survey, reader: RunReader): void {
  const { roots, sizes, isServer, readyAt } = survey;
  const around: Surroundings = { survey, loop: new EventLoop(survey), stepsLeft: MAX_STEPS };
  const open = new Map<number, OpenRun>();
  const steps = new CallTable();
  let stall: Stall | undefined;

  const isAskedFor = ({ details, method }: RecordedCall): boolean => details?.kind === 'request' || isTest(method.name);
  const isBackground = (root: RecordedCall): boolean => isServer && !isAskedFor(root);
  const isStartUp = (root: RecordedCall): boolean => root.start < readyAt && !isAskedFor(root);

  function countDown(run: OpenRun): void {
    if (--run.left > 0) return;
    const { root } = run.builder;
    open.delete(root.id);
    const finished = run.builder.finish(run.name ?? root.method.name, isBackground(root));
    if (lastsLonger(root)) run.name = reader.endRoot({ ...root, end: root.start + finished.duration });
    if (!isStartUp(root)) reader.take(finished, run.name);
  }

  function endStall(): void {
    if (!stall) return;
    const { rootId, name, start, end, work } = stall;
    const nothing = { root: undefined, isNested: false, steps: [], queries: 0, failure: undefined, last: undefined };
    reader.take(
      {
        ...nothing,
        rootId,
        name,
        isBackground: isServer,
        start,
        duration: end - start,
        work: settleWork(work.all(), [], true),
      },
      null,
    );
    stall = undefined;
  }

  function addToStall(sample: Sample, root: RecordedCall | undefined): void {
    if (stall && !continues(stall, sample)) endStall();
    const { rootId, start, duration } = sample;
    // A timer's calls stand under whatever has set it, which says nothing of them.
    const name = root && !root.details && start <= root.end ? root.method.name : null;
    stall ??= { rootId, name, start, end: start, work: new WorkTable() };
    stall.end = start + duration;
    stall.work.add(sample);
  }

  readThread(recording, thread, {
    begin(call) {
      const rootId = roots.of(call.id);
      if (rootId === call.id && open.size < MAX_OPEN_RUNS)
        open.set(rootId, { builder: new RunBuilder(call, around), name: null, left: sizes.get(rootId) });
      const builder = open.get(rootId)?.builder;
      if (builder) steps.set(call.id, builder.begin(call, steps.get(call.parentId)));
    },
    end(call) {
      const run = open.get(roots.of(call.id));
      if (!run) return void (call.parentId === 0 && reader.endRoot(call));
      run.builder.end(call, steps.get(call.id));
      if (call === run.builder.root && !lastsLonger(call)) run.name = reader.endRoot(call);
      countDown(run);
    },
    sample(sample) {
      const run = open.get(sample.rootId);
      const root = run?.builder.root;
      if (run && !isBackground(root!) && !isStartUp(root!) && run.builder.holds(sample)) run.builder.addSample(sample);
      else if (sample.start >= readyAt) addToStall(sample, root);
      if (run) countDown(run);
    },
    close: endStall,
  });
}
