// Decides, as cheaply as it can, which files must be parsed and edited.
import type { Scope } from '../config/configuration.js';
import { flowsOf } from '../pointcut/clauses.js';
import { type Clue, type ClueFinder, cluesOf, joinClues, joinFinders } from '../pointcut/clues.js';
import { compileGlob, isNegated } from '../pointcut/glob.js';
import { compileName } from '../pointcut/name-pattern.js';
import type { Selector } from '../pointcut/selector.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { loadedBundles } from '../source/files.js';
import { folderOf, packageNameOf, type Place, type PlaceOf, placesIn } from '../source/places.js';
import { createSourceFile, type SourceFile } from '../source/source-file.js';
import { lazy, memoize } from '../system/memo.js';
import type * as Ancestors from './ancestors.js';
import type * as Demands from './demands.js';
import { compileClue, type Inheritance } from './text-clues.js';
import { type FileTest, hasSupertype } from './text-signs.js';

/** All that decides which files are edited, and how. It is plain data, so that a loader thread can be sent it. */
export interface Plan {
  readonly scope: Scope;
  /** Without them, every file in scope is within reach. */
  readonly selectors: readonly (Selector & { readonly isRequired?: boolean })[] | undefined;
  /** Whether the pointcuts may change while the app runs. */
  readonly isLive: boolean;
  readonly aspectFiles: readonly string[];
  /** False if no entry can ask for an annotation's values. */
  readonly readsAnnotations?: boolean;
  /** For a loader thread: the files whose exports are waited for. */
  readonly taps?: readonly RegExp[];
}

export interface Reach {
  readonly plan: Plan;
  readonly placeOf: PlaceOf;
  /** Whether `dependencies` lists a package. */
  isListed(name: string): boolean;
  /** Whether a folder, with its last separator, is under `root` and no dependency's. */
  isAppFolder(folder: string): boolean;
  /** Nothing for a file that has no name here. `bundle` is the file that Node runs, if this is one of its sources. */
  sourceOf(file: string, text: string, bundle?: string): SourceFile | undefined;
  /** The rule that keeps a file out, if one does. */
  exclusionOf(source: SourceFile): Exclusion | undefined;
  /** Whether the file is in scope, and a pointcut may select something in it. */
  reaches(source: SourceFile): boolean;
  /** `sourceOf` and `reaches` in one quick step, for each file that loads. */
  reached(file: string, text: string, bundle?: string): SourceFile | undefined;
  /** Gives the function that drops the rules which a search of a file's text rules out. */
  narrower<Rule extends { readonly pointcut: Pointcut }>(
    rules: readonly Rule[],
  ): (source: SourceFile) => readonly Rule[];
  /** What the edit of a file must prepare its functions for. */
  demandsOn(source: SourceFile): Demands.FileDemands;
}

export type Exclusion =
  | { readonly rule: 'aspect' | 'include' | 'dependencies' }
  | { readonly rule: 'exclude'; readonly glob: string };

export function createReach(plan: Plan): Reach {
  const { scope, selectors, isLive, aspectFiles } = plan;
  const pointcuts = selectors?.map(({ pointcut }) => pointcut);
  const packages = scope.dependencies.filter((name) => !name.startsWith('node:'));
  const isListed = memoize((name: string) =>
    name.startsWith('node:')
      ? scope.dependencies.some((one) => one.startsWith('node:') && compileName(one)(name))
      : packages.some((one) => one === name || (/[*?{[]/.test(one) && compileGlob(one)(name))),
  );
  const placeOf = placesIn(scope, packages.length > 0 ? isListed : undefined);
  const ancestry = lazy(() => (require('./ancestors.js') as typeof Ancestors).createAncestry(placeOf));
  const inheritsFrom: Inheritance = memoize((finder) => {
    const clues = cluesIn(finder, inheritsFrom);
    const mayInherit = lazy(() => ancestry()((ancestor) => clues(ancestor.place).fits(ancestor)));
    return (source) => hasSupertype(source) && mayInherit()(source);
  });
  const allClues = cluesIn(
    pointcuts && !isLive ? joinFinders('any', pointcuts.map(finderOf)) : () => true,
    inheritsFrom,
  );
  // Once a file has been parsed, its running classes show their superclasses.
  const ownClues = memoize((pointcut: Pointcut) => cluesIn(finderOf(pointcut), () => hasSupertype));
  const negated = scope.include.filter(isNegated).map((glob) => glob.slice(1));
  const wanted = scope.include.filter((glob) => !isNegated(glob));

  function testAt(place: Place | undefined): FileTest | undefined {
    if (!place || (place.dependency !== undefined && !isListed(place.dependency))) return undefined;
    const { clue, fits } = allClues(place);
    return clue === false ? undefined : fits;
  }

  /** The files of a folder share their package, which alone rules most of them out. */
  const testIn = memoize((folder: string) => testAt(placeOf(folder)));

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
    const isIncluded = (wanted.length === 0 && negated.length > 0) || wanted.some(fits);
    if (!isIncluded || negated.some(fits)) return { rule: 'include' };
    // As in an ignore file, a later `!glob` takes files back.
    const glob = scope.exclude.findLast((one) => fits(isNegated(one) ? one.slice(1) : one));
    return glob === undefined || isNegated(glob) ? undefined : { rule: 'exclude', glob };
  }

  const demands = lazy(() =>
    (require('./demands.js') as typeof Demands).createDemands(plan, (source, pointcut) => {
      const { clue, fits } = ownClues(pointcut)(source.place);
      return fits(source) && clue;
    }),
  );

  return {
    plan,
    placeOf,
    isListed,
    exclusionOf,
    isAppFolder: memoize(
      (folder: string) => placeOf(folder) !== undefined && placeOf(folder)!.dependency === undefined,
    ),
    // A bundle has no functions of its own, so nothing is to be searched for in its text or its map.
    sourceOf: (file, text, bundle) =>
      placeOf(file) && createSourceFile(file, loadedBundles.get(file) === text ? '' : text, placeOf, bundle),
    reached(file, text, bundle) {
      const fits = testIn(folderOf(file));
      if (!fits) return undefined;
      const source = createSourceFile(file, text, placeOf, bundle);
      return fits(source) && !exclusionOf(source) ? source : undefined;
    },
    reaches: (source) => testAt(source.place)?.(source) === true && !exclusionOf(source),
    narrower(rules) {
      // By the place that a file had when it loaded, since its methods keep those names through a reload.
      const testsIn = memoize((dependency: string | undefined) =>
        memoize((packageName: string) =>
          rules.map(({ pointcut }) => ownClues(pointcut)({ packageName, dependency }).fits),
        ),
      );
      return (source) => {
        if (exclusionOf(source)) return [];
        const tests = source.text === '' ? undefined : testsIn(source.place.dependency)(source.place.packageName);
        return tests ? rules.filter((_, index) => tests[index]!(source)) : rules;
      };
    },
    demandsOn: (source) => demands()(source),
  };
}

const finders = new WeakMap<Pointcut, ClueFinder>();

/** The methods at which a pointcut's flows begin must be woven too. */
function finderOf(pointcut: Pointcut): ClueFinder {
  if (!finders.has(pointcut)) {
    const parts = [pointcut, ...flowsOf(pointcut).map(({ inner }) => inner)];
    finders.set(
      pointcut,
      joinFinders(
        'any',
        parts.map((part) => cluesOf(part)),
      ),
    );
  }
  return finders.get(pointcut)!;
}

type Package = Pick<Place, 'packageName' | 'dependency'>;

/** The clue for a file's package, and its test. */
function cluesIn(
  finder: ClueFinder,
  inherits: Inheritance,
): (place: Package) => { readonly clue: Clue; readonly fits: FileTest } {
  const compiled = memoize((clue: Clue) => ({ clue, fits: compileClue(clue, inherits) }));
  const clueOf = (packageName: string): Clue => finder(packageName === '' ? [] : packageName.split('.'));
  const inApp = memoize((packageName: string) => compiled(clueOf(packageName)));
  // A dependency's types also go by its entry's package.
  const inDependency = memoize((dependency: string) =>
    memoize((packageName: string) => compiled(joinClues('any', [packageName, packageNameOf(dependency)].map(clueOf)))),
  );
  return ({ packageName, dependency }) => (dependency === undefined ? inApp : inDependency(dependency))(packageName);
}
