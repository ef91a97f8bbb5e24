import { ELLIPSIS } from './syntax.js';

/** Stands for any run of items, an empty one included. */
export const ANY_RUN = ELLIPSIS;

/**
 * Whether patterns match a sequence of `length` items. It goes back only to the latest run, which is
 * enough, so the time is at most the product of the two lengths.
 */
export function matchesSequence<Pattern>(
  patterns: readonly (Pattern | typeof ANY_RUN)[],
  length: number,
  fits: (pattern: Pattern, index: number, patternIndex: number) => boolean,
): boolean {
  let next = 0;
  let afterRun = -1;
  let runEnd = 0;
  for (let index = 0; index < length;) {
    const pattern = patterns[next];
    if (pattern === ANY_RUN) {
      afterRun = ++next;
      runEnd = index;
    } else if (pattern !== undefined && fits(pattern as Pattern, index, next)) {
      next++;
      index++;
    } else if (afterRun < 0) {
      return false;
    } else {
      next = afterRun;
      index = ++runEnd;
    }
  }
  while (patterns[next] === ANY_RUN) next++;
  return next === patterns.length;
}
