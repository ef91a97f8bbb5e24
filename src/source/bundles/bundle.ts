// A file that a bundler has made of others, with its source map.
import path = require('node:path');
import { lazy, memoize } from '../../system/memo.js';
import { countLeading } from '../declarations/binary-search.js';
import { readSource, withoutByteOrderMark } from '../files.js';
import { lineStartsOf } from '../lines.js';
import { type MapText, parseSourceMap, soleSource, type SourceMap } from '../maps/source-map.js';
import type { Place } from '../places.js';
import { isMinified, mapOfBundle, stemOf } from './find-map.js';
import { type Segment, type Stretch, stretchesOf } from './mappings.js';
import { filesOfSources } from './source-paths.js';

const MAX_BUNDLE_LENGTH = 64 * 1024 * 1024;

/** A source of the bundle. One that was bundled twice may be listed twice. */
export interface Original {
  /** Its index in the map. */
  readonly index: number;
  /** It need not exist. */
  readonly file: string;
  /** What the build saw if the map holds that, and otherwise the file. */
  text(): string | undefined;
  offsetOf(segment: Segment): number;
}

/** Where an offset of the bundle comes from. */
export interface Provenance {
  readonly original: Original;
  /** The last that begins at or before the offset. */
  readonly segment: Segment;
}

export interface Bundle {
  readonly file: string;
  readonly text: string;
  readonly originals: readonly Original[];
  readonly names: readonly string[];
  stretches(): readonly Stretch[];
  /** Nothing for the bundler's own code. */
  provenanceOf(offset: number): Provenance | undefined;
}

const known = new Map<string, { readonly text: string; readonly bundle: Bundle | undefined }>();

/** Nothing unless the file is a bundle whose map leads to the texts of its sources. Throws past a limit of size. */
export function bundleOf(file: string, text: string, place: Place, mapText?: MapText): Bundle | undefined {
  if (known.get(file)?.text !== text) {
    const found = mapText ?? mapOfBundle(file, text);
    const map = found && parseSourceMap(found);
    known.set(file, { text, bundle: map && !isBuildOfOne(file, text, map) ? open(file, text, place, map) : undefined });
  }
  return known.get(file)!.bundle;
}

function isBuildOfOne(file: string, text: string, map: SourceMap): boolean {
  const sole = soleSource(map);
  if (sole === undefined || /^(webpack|turbopack):/.test(sole)) return false;
  const isOwnName = stemOf(sole) === stemOf(file) && !isMinified(text);
  return sole === file || isOwnName || !path.isAbsolute(sole) || !/\.[cm]?[jt]sx?$|__nextjs-internal/.test(sole);
}

function open(file: string, text: string, place: Place, map: SourceMap): Bundle | undefined {
  if (text.length > MAX_BUNDLE_LENGTH) throw new Error(`the bundle is longer than ${MAX_BUNDLE_LENGTH} characters`);
  const root = path.resolve(file, '../'.repeat(place.path.split('/').length));
  const byIndex = filesOfSources(map.sources, file, root).map((source, index) =>
    source === undefined || source === file ? undefined : originalOf(index, source, map.sourcesContent?.[index]),
  );
  const originals = byIndex.filter((one) => one !== undefined);
  if (originals.length > 0 && !originals.some((one) => one.text() !== undefined)) return undefined;
  const { mappings, names } = map;
  const stretches = lazy(() => stretchesOf(mappings, text));
  const segmentsIn = memoize((stretch: Stretch) => stretch.segments());
  return {
    file,
    text,
    originals,
    names,
    stretches,
    provenanceOf(offset) {
      const stretch = stretches()[countLeading(stretches(), ({ start }) => start <= offset) - 1];
      const original = stretch && byIndex[stretch.source];
      if (!original) return undefined;
      const segments = segmentsIn(stretch);
      const segment = segments[countLeading(segments, ({ at }) => at <= offset) - 1];
      return segment && { original, segment };
    },
  };
}

function originalOf(index: number, file: string, content: unknown): Original {
  const text = lazy(() => (typeof content === 'string' ? withoutByteOrderMark(content) : readSource(file)));
  const lineStarts = lazy(() => lineStartsOf(text() ?? ''));
  return { index, file, text, offsetOf: ({ line, column }) => (lineStarts()[line] ?? NaN) + column };
}
