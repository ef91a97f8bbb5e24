// Whether a pointcut is sure to match nothing, from the files on disk alone.
import { createReach, type Plan } from '../../loader/reach.js';
import type { Selector } from '../../pointcut/selector.js';
import type { SourceFile } from '../../source/source-file.js';
import { catalogueOf, type Listed, sourcesOf } from '../catalogue.js';
import { nearestNames, offerOf } from '../nearest-names.js';
import { hintOfOtherKinds } from '../other-kinds.js';
import { verdictOf } from '../verdict.js';

/** Gives hints on how to mend it, or nothing if the running app may yet show a match. `written` is its text. */
export function explainAbsence(
  { pointcut, kinds, needsValues }: Selector,
  written: string,
  plan: Plan,
): string[] | undefined {
  const selector = { pointcut, kinds, needsValues };
  const reach = createReach({ ...plan, selectors: [selector], isLive: false });
  let sources: SourceFile[];
  try {
    sources = sourcesOf(reach, reach.isListed);
  } catch {
    // `root` is too large to search.
    return undefined;
  }
  const { methods, unreadable } = catalogueOf(sources.filter(reach.reaches), reach, true);
  if (unreadable.length > 0 || methods.some(({ method }) => verdictOf(selector, method) !== 'never')) return undefined;
  const factories = new Set(methods.filter(mayBeNamedLater).map(({ method }) => method.source));
  // A file that calls `weave` holds the pointcut's own text, which is no sign of a match.
  if (
    [...factories].some(
      ({ file, text }) => !text.includes(written) || reach.reached(file, text.replaceAll(written, '')),
    )
  )
    return undefined;
  const others = hintOfOtherKinds(selector, methods);
  if (others.length > 0) return others;
  const nearest = nearestNames(pointcut, sources, (source) => !reach.exclusionOf(source));
  return [...offerOf(nearest), '"heddle explain --why NAME" shows why a method is not selected'];
}

/** Such as what a factory returns, or what is assigned to `api[verb]`. */
function mayBeNamedLater({ method: { row } }: Listed): boolean {
  return row.isStorable || (row.name.startsWith('[') && !row.name.startsWith('[Symbol.'));
}
