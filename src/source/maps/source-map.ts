import path = require('node:path');
import url = require('node:url');
import type * as TraceMapping from '@jridgewell/trace-mapping';
import { existsSync, readFileSync, readText, statSync } from '../../system/intrinsics.js';
import { lazy } from '../../system/memo.js';
import { attempt } from '../attempt.js';
import { folderOf } from '../places.js';

/** A source map whose `sources` are absolute paths, where they name files at all. */
export interface SourceMap {
  readonly version: 3;
  readonly sources: readonly string[];
  readonly sourcesContent?: readonly (string | null)[];
  readonly names: readonly string[];
  readonly mappings: string;
  /** For a map that was an index of sections, what it held besides them. */
  readonly index?: object;
}

type PlainMap = Omit<SourceMap, 'names'> & { readonly names?: readonly string[]; readonly sourceRoot?: string };

export const traceMapping = lazy(() => require('@jridgewell/trace-mapping') as typeof TraceMapping);

const MARK = '# sourceMappingURL=';
const SMALL_BYTES = 256 * 1024;
const MAX_MAP_BYTES = 256 * 1024 * 1024;

/** The address in a file's last `sourceMappingURL` comment. */
export function sourceMapAddress(text: string): string | undefined {
  // Searching forwards is many times faster, and most files have none.
  const at = text.includes(MARK) ? text.lastIndexOf(MARK) : -1;
  if (at < 2 || text[at - 2] !== '/') return undefined;
  return /^[^\s'"`*]+(?=\s|\*\/|$)/.exec(text.slice(at + MARK.length))?.[0];
}

/** A map before it is parsed. Its sources count from `file`. */
export interface MapText {
  readonly file: string;
  readonly json: string;
}

/** Reads the inline or external map that a file's text points to. A missing or broken map counts as none. */
export function readSourceMap(file: string, text: string): SourceMap | undefined {
  const address = sourceMapAddress(text);
  const mapText = address === undefined ? undefined : attempt(() => readMapText(file, address));
  return mapText && parseSourceMap(mapText);
}

/** Throws only if the map is too large. */
export function readMapText(file: string, address: string): MapText | undefined {
  if (address.startsWith('data:')) return attempt(() => ({ file, json: decodeDataUrl(address) }));
  // Most maps lie beside their files, and a URL is slow to parse.
  const isName = /^\w[\w.-]*$/.test(address);
  const mapFile = isName
    ? folderOf(file) + address
    : attempt(() => url.fileURLToPath(new URL(address, url.pathToFileURL(file))));
  const stats = mapFile === undefined ? undefined : attempt(() => statSync(mapFile, { throwIfNoEntry: false }));
  if (!stats?.isFile()) return undefined;
  if (stats.size > MAX_MAP_BYTES) throw new Error(`it is larger than ${MAX_MAP_BYTES} bytes`);
  // `readText` is twice as fast for a small file, and half as fast for a large one.
  const json = stats.size < SMALL_BYTES ? readText(mapFile!) : attempt(() => readFileSync(mapFile!).toString());
  return json === undefined ? undefined : { file: mapFile!, json };
}

export function parseSourceMap({ file: mapFile, json }: MapText): SourceMap | undefined {
  try {
    const written = JSON.parse(json) as PlainMap | TraceMapping.SectionedSourceMap;
    const map = 'sections' in written ? flattened(written) : written;
    const { sourceRoot, sourcesContent, names, mappings } = map;
    if (typeof mappings !== 'string') return undefined;
    const sources = map.sources.map((source) => locateSource(mapFile, sourceRoot ?? '', source ?? ''));
    const index = 'sections' in written ? { ...written, sections: undefined } : undefined;
    return { version: 3, sources, sourcesContent, names: names ?? [], mappings, index };
  } catch {
    return undefined;
  }
}

/** An index map stays one, since Node follows only some of them, and the app's stack traces must not change. */
export function sourceMapComment({ index, ...map }: SourceMap): string {
  const json = JSON.stringify(index ? { ...index, sections: [{ offset: { line: 0, column: 0 }, map }] } : map);
  return `\n//${MARK}data:application/json;base64,${Buffer.from(json).toString('base64')}\n`;
}

/** The one file that a built file was made from, which each section of an index may name again. A bundle has none. */
export function soleSource(map: SourceMap | undefined): string | undefined {
  return map?.sources.every((source) => source === map.sources[0]) ? map.sources[0] : undefined;
}

/** The text of the map's sole source: what the build saw if the map holds that, and otherwise the file. */
export function soleSourceText(map: SourceMap | undefined): string | undefined {
  const source = soleSource(map);
  return source === undefined ? undefined : (map?.sourcesContent?.[0] ?? readText(source));
}

function flattened(index: TraceMapping.SectionedSourceMap): PlainMap {
  const { encodedMap, FlattenMap } = traceMapping();
  return encodedMap(new FlattenMap(index)) as PlainMap;
}

function decodeDataUrl(address: string): string {
  const comma = address.indexOf(',');
  const data = address.slice(comma + 1);
  return address.slice(0, comma).endsWith(';base64')
    ? Buffer.from(data, 'base64').toString()
    : decodeURIComponent(data);
}

function locateSource(mapFile: string, sourceRoot: string, source: string): string {
  const address = sourceRoot === '' || sourceRoot.endsWith('/') ? sourceRoot + source : `${sourceRoot}/${source}`;
  if (address.startsWith('file:')) return url.fileURLToPath(address);
  if (/^[a-z][a-z+-]+:/i.test(address)) return address;
  // A source should be a URL, and esbuild writes `caf%C3%A9`. But tsc writes a path, in which a `%` is just that.
  const asPath = path.resolve(path.dirname(mapFile), address);
  if (!address.includes('%') || existsSync(asPath)) return asPath;
  try {
    return path.resolve(path.dirname(mapFile), decodeURIComponent(address));
  } catch {
    return asPath;
  }
}
