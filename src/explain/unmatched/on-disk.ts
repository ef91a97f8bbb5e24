// What pointcuts would select in files that this process has not woven.
import { realFolderOf } from '../../config/app-folders.js';
import { createReach, type Plan, type Reach } from '../../loader/reach.js';
import type { Selector } from '../../pointcut/selector.js';
import type { Place } from '../../source/places.js';
import type { SourceFile } from '../../source/source-file.js';
import { catalogueOf, sourcesOf } from '../catalogue.js';
import { hintOfOtherKinds } from '../other-kinds.js';
import { verdictOf } from '../verdict.js';

/** This many files are parsed for a hint. */
const MAX_FILES = 200;

/** The selectors that may select a function of some file in scope, loaded or not. */
export function fitsOnDisk(selectors: readonly Selector[], plan: Plan): Selector[] {
  const reach = createReach({ ...plan, selectors, isLive: false });
  return fitting(selectors, sourcesOf({ ...reach, sourceOf: reach.reached }, reach.isListed), reach);
}

/** The same without the sources and other builds of the modules that have loaded, since those will never run. */
export function fitsWhatCanRun(
  selectors: readonly Selector[],
  plan: Plan,
  texts: ReadonlyMap<string, string>,
): Selector[] {
  const reach = createReach({ ...plan, selectors, isLive: false });
  const moduleOf = ({ packageName, moduleName }: Place): string => `${packageName} ${moduleName}`;
  const loaded = new Set([...texts.keys()].flatMap((file) => reach.placeOf(file) ?? []).map(moduleOf));
  const onDisk = sourcesOf({ ...reach, sourceOf: reach.reached }, reach.isListed);
  const unloaded = onDisk.filter(({ place }) => !loaded.has(moduleOf(place)));
  return fitting(selectors, [...reachedAmong(texts, reach), ...unloaded], reach);
}

/** The selectors that would select a function of a loaded file, if `root`, `include` and `exclude` let it in. */
export function fitsOutOfScope(
  selectors: readonly Selector[],
  { plan, placeOf }: Reach,
  texts: ReadonlyMap<string, string>,
  script: string | undefined,
): Selector[] {
  const root = script === undefined || placeOf(script) ? plan.scope.root : realFolderOf(script);
  const scope = { ...plan.scope, root, include: ['**'], exclude: [], dependencies: [] };
  const reach = createReach({ ...plan, scope, selectors, isLive: false });
  return fitting(selectors, reachedAmong(texts, reach), reach);
}

/** The lines that say which `joinPoints` would make a pointcut match in the loaded files, if any would. */
export function otherKindsIn(selector: Selector, plan: Plan, texts: ReadonlyMap<string, string>): string[] {
  const reach = createReach({ ...plan, selectors: [selector], isLive: false });
  return hintOfOtherKinds(selector, catalogueOf(reachedAmong(texts, reach).slice(0, MAX_FILES), reach, false).methods);
}

function reachedAmong(texts: ReadonlyMap<string, string>, reach: Reach): SourceFile[] {
  return [...texts].flatMap(([file, text]) => reach.reached(file, text) ?? []);
}

function fitting(selectors: readonly Selector[], sources: readonly SourceFile[], reach: Reach): Selector[] {
  const { methods } = catalogueOf(sources, reach, true);
  return selectors.filter((selector) => methods.some(({ method }) => verdictOf(selector, method) !== 'never'));
}
