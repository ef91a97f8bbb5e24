// Prepares a bundle that has a source map. Pointcuts, `include` and `exclude` are asked about each of its sources.
import type * as Editing from '../instrument/bundle.js';
import type * as Instrument from '../instrument/instrument.js';
import { clausesOf } from '../pointcut/clauses.js';
import { namesIn } from '../pointcut/syntax.js';
import { type Bundle, bundleOf, type Original } from '../source/bundles/bundle.js';
import type * as Skeleton from '../source/bundles/skeleton.js';
import type * as Writing from '../source/bundles/written.js';
import type { ReadFunctions } from '../source/functions/read-functions.js';
import { bareRow } from '../source/functions/table.js';
import type { MapText } from '../source/maps/source-map.js';
import { MAX_SOURCE_LENGTH } from '../source/parse.js';
import { type Place, typeNameOf } from '../source/places.js';
import type { SourceFile } from '../source/source-file.js';
import { causeOf } from '../system/messages.js';
import type { FileIds, Preparation, Prepared } from './prepared.js';
import type { Reach } from './reach.js';

/** Nothing for a file that goes by its own names. Throws with the cause if its map cannot be followed. */
export function followedBundle(file: string, text: string, reach: Reach, map?: MapText): Bundle | undefined {
  const place = reach.placeOf(file);
  const bundle = place && place.dependency === undefined ? bundleOf(file, text, place, map) : undefined;
  return bundle && !isCalledByOwnName(bundle, place!, reach) ? bundle : undefined;
}

/** As in `execution(* server.start(..))` for `dist/server.js`, where no source has that name. */
function isCalledByOwnName({ originals }: Bundle, place: Place, { plan, placeOf }: Reach): boolean {
  const names = (plan.selectors ?? [])
    .flatMap(({ pointcut }) => clausesOf(pointcut))
    .flatMap((one) =>
      one.kind === 'within' ? one.type : one.kind === 'execution' ? (one.method.declaringType ?? []) : [],
    )
    .flatMap((pattern) => namesIn(pattern).map(({ name }) => name));
  const isFor = (name: string, one: Place): boolean => name === one.moduleName || name === typeNameOf(one, undefined);
  const inPackage = `${place.packageName}.`;
  const own = names.filter(
    (name) => isFor(name, place) || (name.startsWith(inPackage) && place.packageName !== plan.scope.basePackage),
  );
  if (own.length === 0) return false;
  const places = originals.flatMap(({ file }) => placeOf(file) ?? []).filter((one) => one.dependency === undefined);
  const mayMean = (name: string, one: Place): boolean =>
    isFor(name, one) || (name.startsWith(inPackage) && `${one.packageName}.`.startsWith(inPackage));
  // A class may have the name that its bundle has.
  const isDeclared = (name: string): boolean => originals.some((one) => one.text()?.includes(`class ${name}`));
  return places.length > 0 && own.some((name) => !places.some((one) => mayMean(name, one)) && !isDeclared(name));
}

/** The sources that are not of a package which `dependencies` leaves out. */
export function originalsInScope({ originals }: Bundle, reach: Reach): Original[] {
  return originals.filter(({ file, text }) => {
    const dependency = reach.placeOf(file)?.dependency;
    return (dependency === undefined || reach.isListed(dependency)) && text() !== undefined;
  });
}

/** Sources in which any name would do are sure to be edited. If those alone are too long, none need be parsed. */
function refuseEarly(bundle: Bundle, reached: readonly { original: Original; demands: Instrument.Demands }[]): void {
  const { checkReachedLength } = require('../source/bundles/skeleton.js') as typeof Skeleton;
  const anyMethod = bareRow({ owner: ' ', name: ' ', kind: 'instance' });
  const isSure = (demands: Instrument.Demands): boolean =>
    demands.isLive || Object.values(demands.needsOf(anyMethod)).includes(true);
  const sure = new Set(reached.flatMap(({ original, demands }) => (isSure(demands) ? original.index : [])));
  if (sure.size > 0)
    checkReachedLength(
      bundle.stretches().reduce((sum, { source, start, end }) => sum + (sure.has(source) ? end - start : 0), 0),
    );
}

export function prepareBundle(
  bundle: Bundle,
  reach: Reach,
  idOf: FileIds,
  isImported: boolean,
  functionsOf: (source: SourceFile) => ReadFunctions,
): Preparation {
  const { file, text } = bundle;
  const inputs = [text, reach, isImported];
  const originals = originalsInScope(bundle, reach);
  const wanted = new Map<Original, Editing.Wanted>();
  const failures = new Map<Original, string>();
  const reached = originals.flatMap((original) => {
    const source = reach.reached(original.file, original.text()!, file);
    return source
      ? { original, source, demands: { isSearchedForExports: isImported, ...reach.demandsOn(source) } }
      : [];
  });
  if (text.length > MAX_SOURCE_LENGTH) refuseEarly(bundle, reached);
  for (const { original, source, demands } of reached) {
    const { needsEdit } = require('../instrument/instrument.js') as typeof Instrument;
    const { writtenOf } = require('../source/bundles/written.js') as typeof Writing;
    try {
      const functions = functionsOf(source);
      if (!needsEdit(functions.table, demands)) continue;
      wanted.set(original, { id: idOf(`${file}\n${original.index}`, inputs), written: writtenOf(functions), demands });
    } catch (error) {
      failures.set(original, causeOf(error));
    }
  }
  const edited =
    wanted.size === 0
      ? undefined
      : (require('../instrument/bundle.js') as typeof Editing).instrumentBundle(bundle, idOf(file, inputs), wanted);
  const packages = [...new Set(bundle.originals.flatMap((one) => reach.placeOf(one.file)?.dependency ?? []))];
  const prepared = originals.map((one): Prepared => ({
    file: one.file,
    text: one.text()!,
    bundle: file,
    instrumented: edited?.originals.get(one),
    failure: failures.get(one),
  }));
  return {
    prepared: { file, text, instrumented: edited?.instrumented, originals: prepared, packages },
    code: edited?.code ?? text,
  };
}
