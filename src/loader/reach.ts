// Decides, as cheaply as it can, which files must be parsed and edited.
import { allowsMethod, type Clue, type ClueFinder, cluesOf, joinFinders } from '../pointcut/clues.js';
import { compileGlob } from '../pointcut/glob.js';
import { flowsOf } from '../pointcut/clauses.js';
import { compileName } from '../pointcut/name-pattern.js';
import type { Pointcut } from '../pointcut/syntax.js';
import type { Scope } from '../config/configuration.js';
import { packageNameOf, type PlaceOf, placesIn } from '../source/places.js';
import { createSourceFile, type SourceFile } from '../source/source-file.js';
import type { Member } from '../source/survey/survey.js';
import { memoize } from '../system/memo.js';
import { compileClue } from './text-clues.js';

/** Plain data, so that a loader thread can be sent it. */
export interface Plan {
  readonly scope: Scope;
  /** Missing while they are not all known, and then every file in scope is exposed. */
  readonly pointcuts: readonly Pointcut[] | undefined;
  /** Whether the pointcuts may change while the app runs. */
  readonly isLive: boolean;
  readonly aspectFiles: readonly string[];
}

export interface Reach {
  readonly plan: Plan;
  readonly placeOf: PlaceOf;
  /** Whether `dependencies` lists a package. */
  isListed(name: string): boolean;
  /** Nothing for a file that has no name here. */
  sourceOf(file: string, text: string): SourceFile | undefined;
  /** The rule that keeps a file out, if one does. */
  exclusionOf(source: SourceFile): Exclusion | undefined;
  /** Whether the file is in scope, and a pointcut may select something in it. */
  reaches(source: SourceFile): boolean;
  /** The same look at a file for one pointcut, in scope or not. */
  mayMatch(source: SourceFile, pointcut: Pointcut): boolean;
  wants(source: SourceFile, member: Member): boolean;
}

export type Exclusion =
  | { readonly rule: 'aspect' | 'include' | 'dependencies' }
  | { readonly rule: 'exclude'; readonly glob: string };

export function createReach(plan: Plan): Reach {
  const { scope, pointcuts, isLive, aspectFiles } = plan;
  const packages = scope.dependencies.filter((name) => !name.startsWith('node:'));
  const isListed = memoize((name: string) =>
    name.startsWith('node:')
      ? scope.dependencies.some((one) => one.startsWith('node:') && compileName(one)(name))
      : packages.some((one) => one === name || (/[*?{[]/.test(one) && compileGlob(one)(name))),
  );
  const placeOf = placesIn(scope, packages.length > 0 ? isListed : undefined);
  const testOf = memoize(compileClue);
  const allClues = cluesByFile(pointcuts && !isLive ? joinFinders('any', pointcuts.map(finderOf)) : () => true);
  const ownClues = memoize((pointcut: Pointcut) => cluesByFile(finderOf(pointcut)));

  function exclusionOf(source: SourceFile): Exclusion | undefined {
    const { path, dependency } = source.place;
    if (aspectFiles.includes(source.file)) return { rule: 'aspect' };
    if (dependency !== undefined) {
      if (!isListed(dependency)) return { rule: 'dependencies' };
      // Only a glob that says so is about dependencies: `**/lib/**` or `node_modules/**` is meant for the app.
      const glob = scope.exclude.find((one) => one.includes(`node_modules/${dependency}/`) && compileGlob(one)(path));
      return glob === undefined ? undefined : { rule: 'exclude', glob };
    }
    const fits = (glob: string): boolean => compileGlob(glob)(path) || source.paths().some(compileGlob(glob));
    const negated = scope.include.filter((glob) => /^!(?!\()/.test(glob));
    const wanted = scope.include.filter((glob) => !negated.includes(glob));
    const isIncluded = (wanted.length === 0 && negated.length > 0) || wanted.some(fits);
    if (!isIncluded || negated.some((glob) => fits(glob.slice(1)))) return { rule: 'include' };
    // As in an ignore file, a later `!glob` takes files back.
    const glob = scope.exclude.findLast((one) => fits(one.replace(/^!(?!\()/, '')));
    return glob === undefined || /^!(?!\()/.test(glob) ? undefined : { rule: 'exclude', glob };
  }

  return {
    plan,
    placeOf,
    isListed,
    exclusionOf,
    sourceOf(file, text) {
      const place = placeOf(file);
      return place && createSourceFile(file, text, place, placeOf);
    },
    reaches(source) {
      const { dependency } = source.place;
      if (dependency !== undefined && !isListed(dependency)) return false;
      return allClues(source).some((clue) => testOf(clue)(source)) && !exclusionOf(source);
    },
    mayMatch: (source, pointcut) =>
      source.text === '' || ownClues(pointcut)(source).some((clue) => testOf(clue)(source)),
    wants: (source, { name }) => allClues(source).some((clue) => allowsMethod(clue, name.normalize())),
  };
}

/** The methods at which a pointcut's flows begin must be woven too. */
function finderOf(pointcut: Pointcut): ClueFinder {
  return joinFinders('any', [cluesOf(pointcut), ...flowsOf(pointcut).map(({ inner }) => cluesOf(inner))]);
}

function cluesByFile(finder: ClueFinder): (source: SourceFile) => Clue[] {
  const clueOf = memoize((packageName: string) => finder(packageName === '' ? [] : packageName.split('.')));
  // A dependency's types also go by its entry's package.
  return ({ place: { packageName, dependency } }) =>
    dependency === undefined ? [clueOf(packageName)] : [clueOf(packageName), clueOf(packageNameOf(dependency))];
}
