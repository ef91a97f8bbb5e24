// Adds up the candidates of each route, and keeps those that its runs confirm.
import type { Example } from './finding.js';
import type { Candidate } from './findings/candidate.js';
import { OTHER_ROUTES } from './routes.js';
import type { Run } from './runs/run.js';
import { type Difference, differenceBetween, type Input, inputOf } from './traits.js';

const MAX_ROUTES = 2000;
const MAX_CAUSES = 5000;
const MAX_CAUSES_OF_ROUTE = 100;
/** So many runs of a route are compared, of those that show a cause and of those that show none. */
const MAX_INPUTS = 30;
/** What only some runs show must cost this share of its route's time. */
const MIN_SHARE = 0.05;
const MAX_ALL_INPUTS = 50_000;
/** A route's first call may never end, as one for a stream of events does not. */
const MAX_COLD_MS = 5000;
/** No first call explains a query of this length, if later calls ask for something else. */
const NEVER_COLD_MS = 1000;

export interface RouteRuns {
  readonly name: string | null;
  readonly isBackground: boolean;
  count: number;
  /** The runs that began after the first of their thread had ended. */
  warm: number;
  time: number;
  longestAnswered: number;
  /** The inputs of runs without a candidate. */
  readonly healthy: Input[];
  readonly causes: Map<string, Cause>;
}

/** One candidate, in all the runs of a route that have it. */
export interface Cause {
  readonly route: RouteRuns;
  /** That of the run which shows it best. */
  candidate: Candidate;
  example: Example | null;
  isExampleWarm: boolean;
  /** Whether it is work that no recorded call ties to its request, so that it may be that of another in flight. */
  readonly isRouteGuessed: boolean;
  hits: number;
  warmHits: number;
  /** The hits that do not overlap, since one pause of the machine hits all that is in flight. */
  moments: number;
  lastEnd: number;
  time: number;
  /** The duration of the runs that have it. */
  runTime: number;
  readonly inputs: Input[];
}

export function keyOf({ kind, place, subject }: Candidate): string {
  // The function is what stays the same: samples vary in what they show below it, and errors in their messages.
  const isByPlace = place && (kind === 'cpu' || kind === 'blocking' || kind === 'sequential' || kind === 'n+1');
  const what = kind === 'error' && place ? subject.split(':')[0] : subject;
  return `${kind} ${place?.name} ${place?.file} ${isByPlace ? '' : what}`;
}

export class Causes {
  readonly #routes = new Map<string, RouteRuns>();
  /** For each route in the thread being read, its first run. */
  readonly #firsts = new Map<string, { readonly start: number; end: number }>();
  #thread = '';
  #causes = 0;
  #inputs = 0;

  beginThread(name: string): void {
    this.#thread = name;
    this.#firsts.clear();
  }

  /** Takes each root at its end. Its run may be whole only later. */
  noteEnd(name: string, start: number, end: number): void {
    if (this.#firsts.size < MAX_ROUTES && start < (this.#firsts.get(name)?.start ?? Infinity))
      this.#firsts.set(name, { start, end: Math.min(end, start + MAX_COLD_MS) });
  }

  add(run: Run, candidates: readonly Candidate[]): void {
    const route = this.#routeOf(run);
    const first = this.#firsts.get(run.name ?? '');
    const isWarm =
      !run.root ||
      run.name === OTHER_ROUTES ||
      (first !== undefined && run.start > first.start && run.start >= first.end);
    route.count++;
    if (!candidates.some(({ kind }) => kind === 'hung')) route.time += run.duration;
    if (isWarm) route.warm++;
    if (run.root?.details?.status !== undefined && run.root.state !== 'unfinished')
      route.longestAnswered = Math.max(route.longestAnswered, run.duration);
    if (candidates.length === 0) this.#keepInput(route.healthy, run);
    for (const candidate of candidates) this.#addCandidate(route, run, candidate, isWarm);
  }

  all(): Cause[] {
    return [...this.#routes.values()].flatMap(({ causes }) => [...causes.values()]);
  }

  #routeOf({ name: given, isBackground, root }: Run): RouteRuns {
    const keyFor = (name: string | null): string => `${isBackground} ${root !== undefined} ${name}`;
    const name = this.#routes.size < MAX_ROUTES || this.#routes.has(keyFor(given)) ? given : OTHER_ROUTES;
    let route = this.#routes.get(keyFor(name));
    route ??= { name, isBackground, count: 0, warm: 0, time: 0, longestAnswered: 0, healthy: [], causes: new Map() };
    this.#routes.set(keyFor(name), route);
    return route;
  }

  #keepInput(inputs: Input[], run: Run): void {
    if (inputs.length < MAX_INPUTS && this.#inputs++ < MAX_ALL_INPUTS) inputs.push(inputOf(run));
  }

  #addCandidate(route: RouteRuns, run: Run, candidate: Candidate, isWarm: boolean): void {
    const key = keyOf(candidate);
    let cause = route.causes.get(key);
    if (!cause) {
      if (route.causes.size >= MAX_CAUSES_OF_ROUTE || this.#causes++ >= MAX_CAUSES) return;
      const isWork = candidate.kind === 'cpu' || candidate.kind === 'blocking';
      const isRouteGuessed = isWork && run.root !== undefined && run.steps.every(({ details }) => details);
      const counts = { hits: 0, warmHits: 0, moments: 0, lastEnd: -Infinity, time: 0, runTime: 0 };
      route.causes.set(
        key,
        (cause = { route, candidate, example: null, isExampleWarm: false, isRouteGuessed, ...counts, inputs: [] }),
      );
    }
    if (cause.hits === 0 || (isWarm === cause.isExampleWarm ? candidate.time > cause.candidate.time : isWarm)) {
      const url = run.root?.details?.url ?? null;
      cause.example =
        run.rootId === 0 || (!run.root && run.name === null) ? null : { thread: this.#thread, id: run.rootId, url };
      cause.candidate = candidate;
      cause.isExampleWarm = isWarm;
    }
    const end = run.start + run.duration;
    if (run.start >= cause.lastEnd || end < cause.lastEnd - MAX_COLD_MS) cause.moments++;
    cause.lastEnd = end;
    cause.hits++;
    if (isWarm) cause.warmHits++;
    cause.time += candidate.time;
    cause.runTime += run.duration;
    this.#keepInput(cause.inputs, run);
  }
}

export function differenceOf({ inputs, route }: Cause): Difference | undefined {
  return differenceBetween(inputs, route.healthy);
}

/** Whether neither a cold start nor chance explains a cause. */
export function isConfirmed(cause: Cause): boolean {
  const { route, candidate, hits, warmHits, moments, time } = cause;
  const { kind, floor, obvious, silence = Infinity } = candidate;
  const mean = time / hits;
  if (kind === 'error') return true;
  if (kind === 'hung') return silence > 2 * route.longestAnswered;
  if (route.isBackground) return moments >= 2;
  // The first requests may all come at once, and then wait for one another as later ones would.
  if (warmHits === 0 && route.warm > 0 && kind !== 'pool-wait')
    return kind === 'slow-query' && mean >= NEVER_COLD_MS && differenceOf(cause)?.isInQuery === true;
  if (hits >= route.count / 2 && (mean >= obvious || hits >= (warmHits > 0 ? 2 : 3))) return true;
  if (time < MIN_SHARE * route.time) return false;
  // A queue forms in one burst, and those at its head do not wait.
  if (mean >= obvious || (kind === 'pool-wait' && hits >= 2)) return true;
  const signs = [moments >= 3, mean >= 2 * floor, differenceOf(cause) !== undefined];
  return moments >= 2 && signs.filter(Boolean).length >= 2;
}
