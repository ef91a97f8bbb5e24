// `heddle explain`: what each pointcut selects.
import type { Reach } from '../loader/reach.js';
import { printable, say } from '../system/messages.js';
import { obstacleText } from '../weaver/obstacles.js';
import { catalogueOf, sayUnreadable, sourcesOf } from './catalogue.js';
import { composedIn } from './composed-decorators.js';
import { locate, type Located, placeText } from './location.js';
import { nearestNames, offerOf } from './nearest-names.js';
import { hintOfOtherKinds } from './other-kinds.js';
import { hasBeans, headingOf, type Origin, type Subject } from './subjects.js';
import { type Verdict, verdictOf } from './verdict.js';

export interface Matches extends Origin {
  readonly pointcut: string;
  readonly matches: readonly (Located & { readonly match: Verdict })[];
  /** Where nothing matches. */
  readonly nearest: readonly string[] | undefined;
  /** Where it would match with other `joinPoints`. */
  readonly hint: readonly string[] | undefined;
}

export function findMatches(subjects: readonly Subject[], reach: Reach): Matches[] {
  const included = sourcesOf(reach, reach.isListed).filter((source) => !reach.exclusionOf(source));
  const catalogue = catalogueOf(included.filter(reach.reaches), reach, hasBeans(subjects));
  sayUnreadable(catalogue);
  const pointcuts = subjects.map(({ pointcut }) => pointcut);
  for (const message of composedIn(included, pointcuts)) say(...message);
  return subjects.map((subject) => {
    const { use, enabled, text, pointcut } = subject;
    const matches = catalogue.methods.flatMap((listed) => {
      const match = verdictOf(subject, listed.method);
      return match === 'never' ? [] : [{ ...locate(listed), match }];
    });
    matches.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
    const nearest = matches.length > 0 ? undefined : nearestNames(pointcut, included);
    const hint = matches.length > 0 ? [] : hintOfOtherKinds(subject, catalogue.methods, use === undefined);
    return { use, enabled, pointcut: text, matches, nearest, hint: hint.length > 0 ? hint : undefined };
  });
}

/** Why `--check` fails, a line for each cause. The matches are in the order of their subjects. */
export function failuresOf(subjects: readonly Subject[], all: readonly Matches[]): string[] {
  return all.flatMap((entry, index) => {
    if (entry.matches.length === 0) return `${headingOf(entry)} matches nothing`;
    const { isRequired, needsValues } = subjects[index]!;
    // A probe reaches most of what a shell cannot, and a compiler removes parameter properties.
    const blocked = entry.matches.filter(({ obstacle }) => obstacle && obstacle !== obstacleText('parameter-property'));
    return isRequired && needsValues
      ? blocked.map(({ name }) => `${headingOf(entry)} is required, and cannot weave ${name}`)
      : [];
  });
}

export function formatMatches(entry: Matches): string {
  const { matches, nearest, hint } = entry;
  const width = matches.reduce((widest, { name }) => Math.max(widest, Math.min(name.length, 80)), 0);
  const rows = matches.map((one) => {
    const note = one.obstacle
      ? `  (cannot be woven: ${one.obstacle})`
      : one.match === 'runtime'
        ? '  (depends on run-time values)'
        : '';
    return `  ${one.name.padEnd(width)}  ${placeText(one)}${note}`;
  });
  const total =
    matches.length === 0
      ? ['matches nothing', ...(hint ?? offerOf(nearest ?? []))].join('; ')
      : `${matches.length} ${matches.length === 1 ? 'method' : 'methods'}`;
  return [headingOf(entry), ...rows, `  ${total}`, ''].map(printable).join('\n');
}
