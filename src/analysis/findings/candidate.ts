import type { Sources } from '../code/sources.js';
import type { FindingKind } from '../finding.js';
import type { Place, Run, Step } from '../runs/run.js';
import type { Survey } from '../runs/survey.js';

/** What one run suggests. It becomes a finding if the other runs of its route confirm it. */
export interface Candidate {
  readonly kind: FindingKind;
  readonly place: Place | undefined;
  readonly subject: string;
  readonly count: number;
  /** What it cost this run. */
  readonly time: number;
  /** The least `time` that is worth a finding. */
  readonly floor: number;
  /** From this `time` up, neither a cold start nor a loaded machine explains it, so one run is enough. */
  readonly obvious: number;
  /** For a request without an answer: how long nothing has happened in it. */
  readonly silence?: number;
  /** The summary's start, to which the numbers are added. */
  readonly claim: string;
  readonly advice: string;
  /** The lines of `place` to point at. */
  readonly marks: readonly number[];
}

/** One run, with all that the kinds of finding need to judge it. */
export interface RunContext {
  readonly run: Run;
  readonly survey: Survey;
  readonly sources: Sources;
  readonly muted: ReadonlySet<string>;
  /** The steps whose time a candidate has taken, so that no other kind counts it again. */
  readonly claimed: Set<Step>;
}

/** A cause must take this much of a run. */
const MIN_SHARE = 0.2;
const MIN_SHARE_IF_OBVIOUS = 0.05;

export function isSignificant(
  { time, floor, obvious }: Pick<Candidate, 'time' | 'floor' | 'obvious'>,
  run: Run,
): boolean {
  return time >= floor && time >= (obvious > 0 && time >= obvious ? MIN_SHARE_IF_OBVIOUS : MIN_SHARE) * run.duration;
}
