import type { Sources } from '../code/sources.js';
import type { FindingKind } from '../finding.js';
import type { Place, Run, Step } from '../runs/run.js';
import type { Survey } from '../runs/survey.js';

/** What one run suggests. It becomes a finding if the other runs of its route bear it out. */
export interface Suspect {
  readonly kind: FindingKind;
  readonly place: Place | undefined;
  readonly subject: string;
  readonly count: number;
  /** What it cost this run. */
  readonly time: number;
  /** The least `time` that is worth a finding. */
  readonly floor: number;
  /** From this `time` up, neither a cold start nor a loaded machine explains it, so one run is enough. */
  readonly plain: number;
  /** For a request without an answer: how long nothing has happened in it. */
  readonly silence?: number;
  /** The summary's start, to which the numbers are added. */
  readonly claim: string;
  readonly advice: string;
  /** The lines of `place` to point at. */
  readonly marks: readonly number[];
}

/** One run under examination. */
export interface Inquiry {
  readonly run: Run;
  readonly survey: Survey;
  readonly sources: Sources;
  readonly muted: ReadonlySet<string>;
  /** The steps whose time a suspect has taken, so that no other kind counts it again. */
  readonly claimed: Set<Step>;
}

/** A cause must take this much of a run. */
const MIN_SHARE = 0.2;
const MIN_SHARE_IF_PLAIN = 0.05;

export function isWorthSaying({ time, floor, plain }: Pick<Suspect, 'time' | 'floor' | 'plain'>, run: Run): boolean {
  return time >= floor && time >= (plain > 0 && time >= plain ? MIN_SHARE_IF_PLAIN : MIN_SHARE) * run.duration;
}
