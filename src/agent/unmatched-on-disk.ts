// What pointcuts would select in files that this process has not woven.
import { catalogueOf, sourcesOf } from '../explain/catalogue.js';
import { verdictOf } from '../explain/verdict.js';
import { createReach, type Plan, type Reach } from '../loader/reach.js';
import type { Pointcut } from '../pointcut/syntax.js';
import type { SourceFile } from '../source/source-file.js';
import { realFolderOf } from './app-folders.js';

/** The pointcuts that may select a method of some file in scope, loaded or not. */
export function fitsOnDisk(pointcuts: readonly Pointcut[], plan: Plan): Pointcut[] {
  const reach = createReach({ ...plan, pointcuts, isLive: false });
  return fitting(pointcuts, sourcesOf({ ...reach, sourceOf: reach.reached }, reach.isListed), reach);
}

/** The pointcuts that would select a method of a loaded file, if `root`, `include` and `exclude` let it in. */
export function fitsOutOfScope(
  pointcuts: readonly Pointcut[],
  { plan, placeOf }: Reach,
  texts: ReadonlyMap<string, string>,
  script: string | undefined,
): Pointcut[] {
  const root = script === undefined || placeOf(script) ? plan.scope.root : realFolderOf(script);
  const scope = { ...plan.scope, root, include: ['**'], exclude: [], dependencies: [] };
  const reach = createReach({ ...plan, scope, pointcuts, isLive: false });
  const sources = [...texts].flatMap(([file, text]) => reach.reached(file, text) ?? []);
  return fitting(pointcuts, sources, reach);
}

function fitting(pointcuts: readonly Pointcut[], sources: readonly SourceFile[], reach: Reach): Pointcut[] {
  const { methods } = catalogueOf(sources, reach, true);
  return pointcuts.filter((pointcut) => methods.some(({ method }) => verdictOf(pointcut, method) !== 'never'));
}
