// Reads a recording twice, a thread at a time, and says what makes its requests slow or fail.
import type { Recording, Thread } from '../recording/recording.js';
import { type Cause, Causes } from './causes.js';
import { Sources } from './code/sources.js';
import type { Diagnosis, Finding, Route } from './finding.js';
import { findBlocking } from './findings/blocking.js';
import type { RunContext, Candidate } from './findings/candidate.js';
import { findCpu } from './findings/cpu.js';
import { findError } from './findings/error.js';
import { findHung } from './findings/hung.js';
import { findNPlusOne } from './findings/n-plus-one.js';
import { findPoolWait, PoolHolders } from './findings/pool-wait.js';
import { findSequential } from './findings/sequential.js';
import { findSlowWaits } from './findings/slow-wait.js';
import { TopLevelLoops } from './findings/top-level-loop.js';
import { findingsOf } from './merge-causes.js';
import { RouteWaits } from './route-waits.js';
import { RouteTable } from './routes.js';
import { isTest } from './runs/names.js';
import { functionsAbove, type Run, type Step } from './runs/run.js';
import { readRuns } from './runs/runs.js';
import { type Survey, surveyThread } from './runs/survey.js';

export type { Diagnosis, Example, Finding, FindingKind, Route, SourceLine } from './finding.js';

/** How many times `diagnose` reads a recording, for a display of progress. */
export const DIAGNOSIS_PASSES = 2;

/** An outgoing call that the test's own file makes, rather than the code that it tests. */
function isCallOfTest(step: Step, { steps }: Run): boolean {
  return (
    step.details?.kind === 'http' && functionsAbove(step).every(({ method }) => method.file === steps[0]!.method.file)
  );
}

/** The kinds take their steps in this order, so that no time is counted twice. */
function candidatesIn(context: RunContext, holders: PoolHolders): Candidate[] {
  const { run, survey, claimed } = context;
  // A test's calls of its own server are judged as that server's requests.
  if (survey.hasRequests && isTest(run.name))
    for (const step of run.steps) if (isCallOfTest(step, run)) claimed.add(step);
  const failures = [...findError(context), ...findHung(context)];
  const loops = findNPlusOne(context);
  holders.add(context);
  if (failures.length > 0) return failures;
  const onThread = [...findBlocking(context), ...findCpu(context, loops.length > 0)];
  // A server's background work delays nobody by waiting.
  if (run.isBackground) return [...loops, ...onThread];
  return [...loops, ...onThread, ...findPoolWait(context), ...findSequential(context), ...findSlowWaits(context)];
}

/** What is known of the threads that have requests, or of those that have none. */
class Analysis {
  readonly #table = new RouteTable();
  readonly #waits = new RouteWaits();
  readonly #causes = new Causes();
  readonly #holders = new PoolHolders();
  readonly #sources = new Sources();

  read(recording: Recording, thread: Thread, survey: Survey): void {
    this.#causes.beginThread(thread.name);
    const topLevel = new TopLevelLoops();
    readRuns(recording, thread, survey, {
      endRoot: (root) => {
        if (survey.hasRequests && root.details?.kind !== 'request') return null;
        const name = this.#table.add(root);
        this.#causes.noteEnd(name, root.start, root.end);
        return name;
      },
      take: (run, row) => {
        const context = { run, survey, sources: this.#sources, muted: recording.muted, claimed: new Set<Step>() };
        if (row !== null) this.#waits.add(row, run);
        const candidates = candidatesIn(context, this.#holders);
        this.#causes.add(run, candidates);
        if (!survey.isServer && !candidates.some(({ kind }) => kind === 'n+1')) topLevel.add(run);
      },
    });
    for (const [run, candidate] of topLevel.find(thread.script, this.#sources)) this.#causes.add(run, [candidate]);
  }

  routes(): Route[] {
    return this.#table.rows().map((row) => this.#waits.routeOf(row));
  }

  findings(): Finding[] {
    const causes = this.#causes.all().flatMap((cause): Cause[] => {
      const needsHolder = cause.candidate.kind === 'pool-wait' && !cause.candidate.place;
      const candidate = needsHolder ? this.#holders.blame(cause.candidate, cause.route.name) : cause.candidate;
      return candidate ? [{ ...cause, candidate }] : [];
    });
    return findingsOf(causes, this.#sources);
  }
}

export function diagnose(recording: Recording): Diagnosis {
  const [servers, others] = [new Analysis(), new Analysis()];
  for (const thread of recording.threads) {
    const survey = surveyThread(recording, thread);
    (survey.hasRequests ? servers : others).read(recording, thread, survey);
  }
  const requests = servers.routes();
  const muted = [...recording.muted];
  if (requests.length === 0) return { requests, roots: others.routes(), findings: others.findings(), muted };
  // Beside a server, a worker or a build step is no cause: work has been moved there so that it delays no request.
  const findings = [...servers.findings(), ...others.findings().filter(({ request }) => isTest(request))];
  return { requests, roots: [], findings: findings.sort((a, b) => b.time - a.time), muted };
}
