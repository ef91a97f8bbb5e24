// `heddle explain`: what each pointcut selects.
import { shortPath } from '../config/fault.js';
import { nearestNames } from '../agent/nearest-names.js';
import type { Reach } from '../loader/reach.js';
import { clausesOf } from '../pointcut/clauses.js';
import { printable, say } from '../system/messages.js';
import { obstacleText } from '../weaver/obstacles.js';
import { catalogueOf, type Listed, sourcesOf } from './catalogue.js';
import type { Subject } from './subjects.js';
import { type Verdict, verdictOf } from './verdict.js';

export interface Located {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  /** Why it cannot be woven even if selected. */
  readonly obstacle: string | undefined;
}

export interface Matches {
  readonly use: string | undefined;
  readonly pointcut: string;
  readonly matches: readonly (Located & { readonly match: Verdict })[];
  /** Where nothing matches. */
  readonly nearest: readonly string[] | undefined;
}

export function hasBeans(subjects: readonly Subject[]): boolean {
  return subjects.some(({ pointcut }) => clausesOf(pointcut).some(({ kind }) => kind === 'bean'));
}

export function locate({ name, method, obstacle, file }: Listed): Located {
  return {
    name,
    file: shortPath(file()),
    line: method.declaration().line,
    obstacle: obstacle && obstacleText(obstacle),
  };
}

export function placeText({ file, line }: Located): string {
  return line > 0 ? `${file}:${line}` : file;
}

export function findMatches(subjects: readonly Subject[], reach: Reach): Matches[] {
  const included = sourcesOf(reach, reach.isListed).filter((source) => !reach.exclusionOf(source));
  const { methods, unreadable } = catalogueOf(included.filter(reach.reaches), reach, hasBeans(subjects));
  for (const { source, cause } of unreadable) say(`cannot read ${source.place.path}: ${cause}`);
  return subjects.map(({ use, text, pointcut }) => {
    const matches = methods.flatMap((listed) => {
      const match = verdictOf(pointcut, listed.method);
      return match === 'never' ? [] : [{ ...locate(listed), match }];
    });
    matches.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
    return { use, pointcut: text, matches, nearest: matches.length > 0 ? undefined : nearestNames(pointcut, included) };
  });
}

export function headingOf(use: string | undefined, pointcut: string): string {
  return (use === undefined ? '' : `${use}: `) + pointcut.replace(/\s+/g, ' ');
}

export function formatMatches({ use, pointcut, matches, nearest }: Matches): string {
  const width = Math.min(
    80,
    matches.reduce((widest, { name }) => Math.max(widest, name.length), 0),
  );
  const rows = matches.map((one) => {
    const note = one.obstacle
      ? `  (cannot be woven: ${one.obstacle})`
      : one.match === 'runtime'
        ? '  (depends on run-time values)'
        : '';
    return `  ${one.name.padEnd(width)}  ${placeText(one)}${note}`;
  });
  const hint = nearest?.length ? `; the nearest names: ${nearest.join(', ')}` : '';
  const total =
    matches.length === 0
      ? `matches nothing${hint}`
      : `${matches.length} ${matches.length === 1 ? 'method' : 'methods'}`;
  return [headingOf(use, pointcut), ...rows, `  ${total}`, ''].map(printable).join('\n');
}
