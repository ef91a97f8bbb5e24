// Whether a pointcut is sure to match nothing, from the files on disk alone.
import { createReach, type Plan } from '../../loader/reach.js';
import type { Selector } from '../../pointcut/selector.js';
import { attempt } from '../../source/attempt.js';
import type { SourceFile } from '../../source/source-file.js';
import { catalogueOf, type Listed, sourcesOf } from '../catalogue.js';
import { nearestNames, offerOf } from '../nearest-names.js';
import { hintOfOtherKinds, hintOfPassedOver } from '../other-kinds.js';
import { verdictOf } from '../verdict.js';

export interface DiskSearch {
  /** Hints on how to mend it, or nothing if the running app may yet show a match. */
  readonly absence: string[] | undefined;
  /** As `hintOfPassedOver` gives it. */
  readonly passedOver: string[];
}

/** `written` is the pointcut's text. */
export function searchDisk({ pointcut, kinds, needsValues }: Selector, written: string, plan: Plan): DiskSearch {
  const selector = { pointcut, kinds, needsValues };
  const reach = createReach({ ...plan, selectors: [selector], isLive: false });
  // `root` may be too large to search.
  const sources = attempt(() => sourcesOf(reach, reach.isListed));
  if (!sources) return { absence: undefined, passedOver: [] };
  const { methods, unreadable } = catalogueOf(sources.filter(reach.reaches), reach, true);
  // A file that calls `weave` holds the pointcut's own text, which is no sign of a match.
  const isReached = ({ file, text }: SourceFile): boolean =>
    !text.includes(written) || reach.reached(file, text.replaceAll(written, '')) !== undefined;
  const mayMatch =
    unreadable.length > 0 ||
    methods.some(({ method }) => verdictOf(selector, method) !== 'never') ||
    [...new Set(methods.filter(mayBeNamedLater).map(({ method }) => method.source))].some(isReached);
  if (mayMatch) return { absence: undefined, passedOver: hintOfPassedOver(selector, methods) };
  const others = hintOfOtherKinds(selector, methods);
  if (others.length > 0) return { absence: others, passedOver: [] };
  const nearest = nearestNames(pointcut, sources, (source) => !reach.exclusionOf(source));
  return {
    absence: [...offerOf(nearest), '"heddle explain --why NAME" shows why a method is not selected'],
    passedOver: [],
  };
}

/** Such as what a factory returns, or what is assigned to `api[verb]`. */
function mayBeNamedLater({ method: { row } }: Listed): boolean {
  return row.isStorable || (row.name.startsWith('[') && !row.name.startsWith('[Symbol.'));
}
