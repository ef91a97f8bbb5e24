import path = require('node:path');
import type * as Instrument from '../instrument/instrument.js';
import { isBundlersOwn, looksBundled, mapOfBundle, nextBuildAround } from '../source/bundles/find-map.js';
import type * as Reading from '../source/functions/read-functions.js';
import type { FunctionTable } from '../source/functions/table.js';
import { readSourceMap, sourceMapAddress } from '../source/maps/source-map.js';
import { languageOf, TOO_DEEP } from '../source/parse.js';
import { folderOf } from '../source/places.js';
import type { SourceFile } from '../source/source-file.js';
import { causeOf } from '../system/messages.js';
import type * as Bundles from './bundles.js';
import type { FileIds, Preparation, Prepared } from './prepared.js';
import type { Reach } from './reach.js';

const MAKE_A_MAP = 'build it with a source map that holds the sources, and ship the map beside it';

function functionsOf({ file, text, place }: SourceFile): Reading.ReadFunctions {
  const { readFunctions, withStackReaders } = require('../source/functions/read-functions.js') as typeof Reading;
  const functions = readFunctions(text, languageOf(file));
  // The app's own functions always get the advice that its entries ask for.
  return place.dependency === undefined ? functions : { ...functions, table: withStackReaders(functions.table, text) };
}

/** Throws with the cause if the text cannot be parsed. */
export function tableOf(source: SourceFile): FunctionTable {
  return functionsOf(source).table;
}

/** The code is the text itself unless a pointcut may reach it. `isImported` if a hook for ES modules has the text. */
export function prepare(file: string, text: string, reach: Reach, idOf: FileIds, isImported: boolean): Preparation {
  if (!reach.isAppFolder(folderOf(file))) return prepareFile(file, text, reach, idOf, isImported);
  let notice: Prepared['notice'];
  try {
    const map = mapOfBundle(file, text);
    const bundles = map && (require('./bundles.js') as typeof Bundles);
    const bundle = bundles?.followedBundle(file, text, reach, map);
    if (bundle) return bundles!.prepareBundle(bundle, reach, idOf, isImported, functionsOf);
  } catch (error) {
    const headline = `cannot follow the source map of ${reach.placeOf(file)!.path}: ${failureOf(error)}`;
    notice = [headline, 'it counts as one file, with the names that the bundler has left in it'];
  }
  if (isBundlersOwn(file)) {
    return { prepared: { file, text, originals: [], notice: notice ?? noticeOfNext(file, text) }, code: text };
  }
  const preparation = prepareFile(file, text, reach, idOf, isImported);
  const { prepared } = preparation;
  if (prepared.instrumented || prepared.failure !== undefined) notice ??= noticeOfBundle(file, text, reach);
  return notice ? { ...preparation, prepared: { ...prepared, notice } } : preparation;
}

function noticeOfNext(file: string, text: string): Prepared['notice'] {
  const build = nextBuildAround(folderOf(file));
  if (build === undefined || file.endsWith('manifest.js') || sourceMapAddress(text) !== undefined) return undefined;
  return [
    `the Next.js build in ${path.basename(build)} has no source maps for its server, so none of its functions is woven`,
    'add experimental: { serverSourceMaps: true } to next.config.js, and build again',
  ];
}

function noticeOfBundle(file: string, text: string, reach: Reach): Prepared['notice'] {
  if (!looksBundled(text) || hasSources(file, text)) return undefined;
  const headline = `${reach.placeOf(file)!.path} is a bundle without a source map, so it counts as one file, with the names that the bundler has left in it`;
  return [headline, MAKE_A_MAP];
}

function hasSources(file: string, text: string): boolean {
  return readSourceMap(file, text)?.sourcesContent !== undefined;
}

function prepareFile(file: string, text: string, reach: Reach, idOf: FileIds, isImported: boolean): Preparation {
  try {
    const source = reach.reached(file, text);
    if (!source) return { prepared: { file, text }, code: text };
    const { instrument } = require('../instrument/instrument.js') as typeof Instrument;
    const demands = { isSearchedForExports: isImported, ...reach.demandsOn(source) };
    const functions = functionsOf(source);
    const { instrumented, code = text } =
      instrument(source, functions, idOf(file, [text, reach, isImported]), demands) ?? {};
    return { prepared: { file, text, instrumented }, code, parsed: functions.parsed };
  } catch (error) {
    return { prepared: { file, text, failure: failureOf(error) }, code: text };
  }
}

function failureOf(error: unknown): string {
  const cause = causeOf(error);
  if (cause === 'Maximum call stack size exceeded') return TOO_DEEP;
  // Refused by the permission model, the parser blames its installation.
  return process.permission && cause.includes('native binding')
    ? 'the parser is an addon, and Node was not given --allow-addons'
    : cause;
}

/** Gives every other number from `first`. A file keeps its number for as long as it gets the same edit. */
export function createFileIds(first: 0 | 1): FileIds {
  const known = new Map<string, { inputs: readonly unknown[]; id: number }>();
  let last = first - 2;
  return (file, inputs) => {
    const isSame = known.get(file)?.inputs.every((input, index) => input === inputs[index]);
    if (!isSame) known.set(file, { inputs, id: (last += 2) });
    return known.get(file)!.id;
  };
}
