// Decides, as cheaply as it can, which files must be parsed and edited.
import { checkClue, type Clue, cluesOf, joinFinders } from '../pointcut/clues.js';
import { compileGlob } from '../pointcut/glob.js';
import { flowsOf } from '../pointcut/clauses.js';
import { compileName } from '../pointcut/name-pattern.js';
import type { Pointcut } from '../pointcut/syntax.js';
import type { Scope } from '../config/configuration.js';
import { packageNameOf, type PlaceOf, placesIn } from '../source/places.js';
import { createSourceFile, type SourceFile } from '../source/source-file.js';
import type { Member } from '../source/survey/survey.js';
import { memoize } from '../system/memo.js';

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
  wants(source: SourceFile, member: Member): boolean;
}

export type Exclusion =
  | { readonly rule: 'aspect' | 'include' | 'dependencies' }
  | { readonly rule: 'exclude'; readonly glob: string };

/** A method's name is computed, so that no search of the text can rule it out. */
const COMPUTED_NAME =
  /\]\s*=\s*(?:async\b|function\b|\(|[\w$]+\s*(?:=>|\())|\]\s*\([^()]*\)\s*\{|defineProperty\([^,]+,\s*[^\s'"]/;
const SUPERTYPE = /extends|implements|inherits|setPrototypeOf|Object\.create|__proto__|prototype\s*=\s*new/;

export function createReach(plan: Plan): Reach {
  const { scope, pointcuts, isLive, aspectFiles } = plan;
  const packages = scope.dependencies.filter((name) => !name.startsWith('node:'));
  const isListed = memoize((name: string) =>
    name.startsWith('node:')
      ? scope.dependencies.some((one) => one.startsWith('node:') && compileName(one)(name))
      : packages.some((one) => one === name || (/[*?{[]/.test(one) && compileGlob(one)(name))),
  );
  const placeOf = placesIn(scope, packages.length > 0 ? isListed : undefined);
  const all = pointcuts?.flatMap((pointcut) => [pointcut, ...flowsOf(pointcut).map(({ inner }) => inner)]);
  const finder =
    all && !isLive
      ? joinFinders(
          'any',
          all.map((pointcut) => cluesOf(pointcut)),
        )
      : () => true;
  const clueOf = memoize((packageName: string): Clue => finder(packageName === '' ? [] : packageName.split('.')));
  // A dependency's types also go by its entry's package.
  const cluesFor = ({ place }: SourceFile): Clue[] =>
    place.dependency === undefined
      ? [clueOf(place.packageName)]
      : [clueOf(place.packageName), clueOf(packageNameOf(place.dependency))];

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
      return cluesFor(source).some((clue) => mayHold(clue, source)) && !exclusionOf(source);
    },
    wants: (source, member) =>
      cluesFor(source).some((clue) =>
        checkClue(clue, source.paths, (one) => one.kind !== 'method' || compileName(one.name)(member.name.normalize())),
      ),
  };
}

/** The parts of a name that must be in a file's text as they are. */
const piecesOf = memoize((name: string) => name.split(/[^\w]+/).filter((piece) => piece !== '' && piece !== 'default'));

function mayHold(clue: Clue, source: SourceFile): boolean {
  let hasSupertype: boolean | undefined;
  let hasComputedName: boolean | undefined;
  const { text } = source;
  return checkClue(clue, source.paths, (one) => {
    if (one.kind === 'supertype') return (hasSupertype ??= /class|prototype/.test(text) && source.mentions(SUPERTYPE));
    const pieces = piecesOf(one.name);
    if (one.kind === 'annotation') return pieces.every((piece) => source.mentions(piece));
    // A letter with an accent may be spelt in two ways.
    if (/[^ -~]/.test(one.name) || pieces.every((piece) => text.includes(piece))) return true;
    if (one.kind === 'type') return compileName(one.name)(source.place.moduleName);
    return compileName(one.name)('default') || (hasComputedName ??= COMPUTED_NAME.test(text));
  });
}
