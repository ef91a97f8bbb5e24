// Finds the source of what the running program shows of a bundle: a class, or a position in a stack.
import { attempt } from '../source/attempt.js';
import { type Bundle, bundleOf } from '../source/bundles/bundle.js';
import { innermostAmong } from '../source/bundles/shapes.js';
import { loadedBundles, readSource } from '../source/files.js';
import type * as Reading from '../source/functions/read-functions.js';
import { EMPTY_TABLE, type FunctionTable } from '../source/functions/table.js';
import { lineAt, lineStartsOf } from '../source/lines.js';
import { writtenColumn } from '../source/marks.js';
import { languageOf } from '../source/parse.js';
import type { PlaceOf } from '../source/places.js';
import { createSourceFile, type SourceFile } from '../source/source-file.js';
import { packageOfFile } from '../system/call-sites.js';
import { memoize } from '../system/memo.js';
import { type AppFrame, frameIn } from './frames.js';
import type { Weaving, WovenFile } from './woven-file.js';

/** Stands for a package where the code is the bundler's own, or its map does not say whose it is. */
const BUNDLER = '(bundler)';

/** Outside the app's code it has a package, and a name only where the map knows a better one than the engine. */
type BundleFrame = AppFrame & { readonly package?: string };

export interface Bundles {
  /** Nothing if the file is no bundle. */
  frameAt(file: string, line: number, column: number): BundleFrame | undefined;
  /** `name` is the one that the class has at run time. */
  classOf(name: string, text: string): { readonly source: SourceFile; readonly name: string } | undefined;
}

/** `wovenAt` gives what the weaver has of a file. */
export function createBundles(
  weaving: Weaving,
  placeOf: PlaceOf,
  wovenAt: (file: string) => WovenFile | undefined,
): Bundles {
  const lineStartsIn = memoize((text: string) => lineStartsOf(text));
  const bundledIn = memoize(({ table }: WovenFile) => innermostAmong(table.bundled ?? []));

  /** Under `attach`, a bundle has loaded before Heddle. */
  const onDisk = memoize((file: string) => readSource(file) ?? '');

  function bundleAt(file: string): Bundle | undefined {
    const place = placeOf(file);
    if (!place || place.dependency !== undefined) return undefined;
    return attempt(() => bundleOf(file, loadedBundles.get(file) ?? onDisk(file), place));
  }

  /** A source that no pointcut has reached is read only now. */
  const unwoven = memoize((bundle: Bundle) =>
    memoize((file: string): WovenFile => {
      const source = createSourceFile(file, bundle.originals.find((one) => one.file === file)!.text() ?? '', placeOf);
      return { weaving, source, table: tableOf(source), ready: undefined, links: [], named: new Map() };
    }),
  );
  const fileIn = (bundle: Bundle, file: string): WovenFile => wovenAt(file) ?? unwoven(bundle)(file);

  function frameInSource(file: WovenFile, offset: number): AppFrame {
    const starts = lineStartsIn(file.source.text);
    const line = lineAt(starts, offset);
    return frameIn(file, line, offset - starts[line - 1]!);
  }

  function frameOf(bundle: Bundle, woven: WovenFile | undefined, line: number, column: number): BundleFrame {
    const lineStart = lineStartsIn(bundle.text)[line - 1] ?? 0;
    const offset = lineStart + (woven?.insertions ? writtenColumn(woven.insertions, lineStart, column) : column);
    const { original, segment } = bundle.provenanceOf(offset) ?? {};
    const tied = woven && bundledIn(woven)(offset);
    if (tied) {
      const from = original?.file === tied.file ? original.offsetOf(segment!) : NaN;
      const isInside = tied.written.start <= from && from < tied.written.end;
      return frameInSource(fileIn(bundle, tied.file), isInside ? from : tied.written.start);
    }
    if (!original || !segment) return { name: '', file: bundle.file, line, positionLine: line, package: BUNDLER };
    const { file } = original;
    const place = placeOf(file);
    if (place && (place.dependency === undefined || wovenAt(file))) {
      return frameInSource(fileIn(bundle, file), original.offsetOf(segment) || 0);
    }
    // The engine gives the position of a function's parameters, and its name stands in front of those.
    const named = bundle.text[offset] === '(' ? bundle.provenanceOf(offset - 1)?.segment : undefined;
    const isName =
      named?.name !== undefined && /^(?!function$|async$)[\w$]+$/.test(bundle.text.slice(named.at, offset));
    const library = packageOfFile(file) ?? BUNDLER;
    const at = segment.line + 1;
    return { name: (isName && bundle.names[named.name]) || '', file, line: at, positionLine: at, package: library };
  }

  function classIn(bundle: Bundle, offset: number, name: string): ReturnType<Bundles['classOf']> {
    // Some maps begin a class only at its name.
    const { original, segment } = bundle.provenanceOf(offset + 'class '.length) ?? {};
    if (!original || !segment || !placeOf(original.file)) return undefined;
    const { source, table } = fileIn(bundle, original.file);
    const from = original.offsetOf(segment);
    const lineOf = (at: number): number => lineAt(lineStartsIn(source.text), at);
    const found =
      (segment.column === 0 ? table.classes.find((one) => one.name === name) : undefined) ??
      innermostAmong(table.classes)(from) ??
      table.classes.find(({ start }) => start >= from && lineOf(start) === lineOf(from));
    return { source, name: found?.name ?? name };
  }

  return {
    frameAt(file, line, column) {
      const woven = wovenAt(file);
      const bundle = woven?.ready && !woven.table.bundled ? undefined : bundleAt(file);
      return bundle && attempt(() => frameOf(bundle, woven, line, column));
    },
    classOf(name, text) {
      for (const [file, code] of loadedBundles) {
        // Two minified classes may differ only in their variables.
        const bound = text.startsWith(`class ${name}`) ? -1 : code.indexOf(`${name}=${text}`);
        const offset = bound < 0 ? code.indexOf(text) : bound + name.length + 1;
        const bundle = offset < 0 ? undefined : bundleAt(file);
        if (bundle) return attempt(() => classIn(bundle, offset, name));
      }
      return undefined;
    },
  };
}

function tableOf({ file, text }: SourceFile): FunctionTable {
  const { readFunctions } = require('../source/functions/read-functions.js') as typeof Reading;
  return attempt(() => readFunctions(text, languageOf(file)).table) ?? EMPTY_TABLE;
}
