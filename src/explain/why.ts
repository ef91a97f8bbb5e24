// `heddle explain --why`: why a method is selected, or is not.
import type { Exclusion, Reach } from '../loader/reach.js';
import { compileDottedName } from '../pointcut/name-pattern.js';
import { asksAbout } from '../pointcut/selector.js';
import { packageNameOf } from '../source/places.js';
import { concealed } from '../system/concealed.js';
import { printable } from '../system/messages.js';
import { catalogueOf, type Listed, sayUnreadable, sourcesOf } from './catalogue.js';
import { locate, type Located, placeText } from './location.js';
import { hasBeans, headingOf, type Origin, type Subject } from './subjects.js';
import { type Clause, reasonsOf, type Verdict } from './verdict.js';

export interface Reasons extends Located {
  /** The rule that keeps its file out, if one does. */
  readonly excluded: string | undefined;
  readonly entries: readonly (Origin & { readonly pointcut: string; readonly clause: Clause })[];
}

const MARKS: Readonly<Record<Verdict, string>> = { always: '✓', never: '✗', runtime: '?' };
const OUTCOMES: Readonly<Record<Verdict, string>> = {
  always: 'matches',
  never: 'does not match',
  runtime: 'depends on run-time values',
};

/** Looks in excluded files too, and in a package that the name starts with. */
export function findReasons(name: string, subjects: readonly Subject[], reach: Reach): Reasons[] {
  const sources = sourcesOf(reach, (one) => reach.isListed(one) || name.startsWith(`${packageNameOf(one)}.`));
  const fits = compileDottedName(name.normalize());
  const beans = hasBeans(subjects);
  const last = name.slice(name.lastIndexOf('.') + 1);
  const likely = sources.filter(
    ({ text, place }) =>
      beans || !/^\w+$/.test(last) || last === 'new' || text.includes(last) || place.moduleName === last,
  );
  // An excluded source must not hide its included build.
  const included = catalogueOf(
    likely.filter((source) => !reach.exclusionOf(source)),
    reach,
    beans,
  );
  const excluded = catalogueOf(likely.filter(reach.exclusionOf), reach, beans);
  const names = new Set(included.methods.map((one) => one.name));
  const all = [...included.methods, ...excluded.methods.filter((one) => !names.has(one.name))];
  const methods = all.filter((one) => fits(one.name));
  // Of a whole type, a function of another kind is shown only if an entry asks about that kind.
  const isOfInterest = ({ method }: Listed): boolean =>
    method.joinPoint === 'method' || (!method.isImplicit && subjects.some((one) => asksAbout(one, method.joinPoint)));
  const inType = (): Listed[] => all.filter((one) => fits(one.method.declaringType.name) && isOfInterest(one));
  const found = methods.length > 0 ? methods : inType();
  if (found.length === 0) [included, excluded].forEach(sayUnreadable);
  return found.map((listed) => {
    const exclusion = reach.exclusionOf(listed.method.source);
    return {
      ...locate(listed),
      excluded: exclusion && concealed(exclusionText(exclusion, listed, reach)),
      entries: subjects.map((subject) => ({
        use: subject.use,
        enabled: subject.enabled,
        pointcut: subject.text,
        clause: reasonsOf(subject, listed.method),
      })),
    };
  });
}

function exclusionText(exclusion: Exclusion, { method }: Listed, { plan }: Reach): string {
  const { place } = method.source;
  switch (exclusion.rule) {
    case 'aspect':
      return `${place.path} is an aspect module, and those are never woven`;
    case 'dependencies':
      return `its package is not listed: add "${place.dependency}" to "dependencies"`;
    case 'include':
      return `${place.path} matches nothing in "include": ${JSON.stringify(plan.scope.include)}`;
    case 'exclude':
      return `${place.path} matches "${exclusion.glob}" in "exclude"`;
  }
}

export function formatReasons(reasons: Reasons): string {
  const { name, excluded, obstacle, entries } = reasons;
  const lines = [`${name}  ${placeText(reasons)}`];
  if (excluded !== undefined) lines.push(`  not woven: ${excluded}`);
  else {
    if (obstacle !== undefined) lines.push(`  cannot be woven: ${obstacle}`);
    for (const entry of entries) {
      const { clause } = entry;
      lines.push(`  ${headingOf(entry)}`, ...clauseLines(clause, '    '), `    ${OUTCOMES[clause.verdict]}`);
    }
  }
  return [...lines, ''].map(printable).join('\n');
}

function clauseLines({ text, verdict, cause, clauses }: Clause, indent: string): string[] {
  const line = `${indent}${MARKS[verdict]} ${text}${cause === undefined ? '' : `  fails: ${cause}`}`;
  return [line, ...clauses.flatMap((inner) => clauseLines(inner, `${indent}  `))];
}
