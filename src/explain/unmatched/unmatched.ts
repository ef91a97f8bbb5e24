// Decides which idle entries are mistakes, and finds what would most likely mend each.
import type { Plan, Reach } from '../../loader/reach.js';
import type { Selector } from '../../pointcut/selector.js';
import { type LoadedFiles, loadedFilesOf } from '../loaded-files.js';
import { nearestNames, offerOf } from '../nearest-names.js';
import { causesOf, hidesModules, isOtherProgram, type Run } from './causes.js';
import type * as OnDisk from './on-disk.js';

export interface IdleEntry extends Selector {
  readonly headline: string;
  /** Whether its methods were called, but never with values that fit. */
  readonly wasRefused: boolean;
  readonly isRequired: boolean;
}

/** Plain data, so that a thread can be sent it. */
export interface SearchRequest {
  readonly idle: readonly IdleEntry[];
  readonly run: Run;
  readonly plan: Plan;
  readonly files: readonly string[];
}

export type Message = readonly [headline: string, ...details: string[]];

/** A search for the nearest names delays the exit, so a large app gets fewer, and always one. */
const MAX_SEARCHES = 5;
const MAX_FILES_SEARCHED = 1000;

export function unmatchedOf(
  idle: readonly IdleEntry[],
  run: Run,
  reach: Reach,
  texts: ReadonlyMap<string, string>,
): Message[] {
  const loaded = loadedFilesOf(texts, reach);
  if (isOtherProgram(loaded, run)) return [];
  const causes = causesOf(loaded, reach, run);
  return mistakesAmong(idle, run, reach, loaded, texts).map((entry, index): Message => {
    const { pointcut, headline, wasRefused } = entry;
    const isSearched = index < MAX_SEARCHES && index * loaded.listed.length < MAX_FILES_SEARCHED;
    const others = isSearched ? otherKindsIn(entry, reach, texts) : [];
    if (others.length > 0) return [headline, ...others];
    if (wasRefused) return [headline, 'methods that it may match were called, but never with values that fit it'];
    const nearest = isSearched ? nearestNames(pointcut, loaded.listed, loaded.isIncluded) : [];
    return [headline, ...offerOf(nearest), ...causes, '"heddle explain --why NAME" shows why a method is not selected'];
  });
}

function otherKindsIn(selector: Selector, { plan, reached }: Reach, texts: ReadonlyMap<string, string>): string[] {
  if (![...texts].some(([file, text]) => reached(file, text))) return [];
  return (require('./on-disk.js') as typeof OnDisk).otherKindsIn(selector, plan, texts);
}

/** An entry is no mistake if its file is left to a later moment or to another process. */
function mistakesAmong(
  idle: readonly IdleEntry[],
  run: Run,
  reach: Reach,
  loaded: LoadedFiles,
  texts: ReadonlyMap<string, string>,
): readonly IdleEntry[] {
  const isOutside = !loaded.listed.some(loaded.isIncluded);
  const hasLoadedAll = !run.isRunning && !(run.isInherited && isOutside);
  if (!run.isShared && (hasLoadedAll || hidesModules(loaded))) return idle;

  const { fitsOnDisk, fitsOutOfScope, fitsWhatCanRun } = require('./on-disk.js') as typeof OnDisk;
  const isRequired = idle.every((entry) => entry.isRequired);
  const fitting = isRequired ? fitsWhatCanRun(idle, reach.plan, texts) : fitsOnDisk(idle, reach.plan);
  // The app may run from a build, while `root` or `include` names its sources.
  const keptOut = isOutside && !run.isShared ? fitsOutOfScope(idle, reach, texts, run.script) : [];
  return idle.filter((entry) => !fitting.includes(entry) || keptOut.includes(entry));
}
