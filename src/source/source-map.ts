import path = require('node:path');
import url = require('node:url');
import { readText } from '../system/intrinsics.js';

/** A source map whose `sources` are absolute paths, where they name files at all. */
export interface SourceMap {
  readonly version: 3;
  readonly sources: readonly string[];
  readonly sourcesContent?: readonly (string | null)[];
  readonly names: readonly string[];
  readonly mappings: string;
}

const MARK = '# sourceMappingURL=';

/** The address in a file's last `sourceMappingURL` comment. */
export function sourceMapAddress(text: string): string | undefined {
  // Searching forwards is many times faster, and most files have none.
  const at = text.includes(MARK) ? text.lastIndexOf(MARK) : -1;
  if (at < 2 || text[at - 2] !== '/') return undefined;
  return /^[^\s'"`*]+(?=\s|\*\/|$)/.exec(text.slice(at + MARK.length))?.[0];
}

/** Reads the inline or external map that a file's text points to. A missing or broken map counts as none. */
export function readSourceMap(file: string, text: string): SourceMap | undefined {
  const address = sourceMapAddress(text);
  if (address === undefined) return undefined;
  try {
    const isInline = address.startsWith('data:');
    const mapFile = isInline ? file : url.fileURLToPath(new URL(address, url.pathToFileURL(file)));
    const json = isInline ? decodeDataUrl(address) : readText(mapFile);
    const map = JSON.parse(json ?? '') as SourceMap & { sourceRoot?: string };
    if (typeof map.mappings !== 'string') return undefined;
    const sources = map.sources.map((source) => locateSource(mapFile, map.sourceRoot ?? '', source));
    return { version: 3, sources, sourcesContent: map.sourcesContent, names: map.names ?? [], mappings: map.mappings };
  } catch {
    return undefined;
  }
}

/** The one file that a built file was made from. A bundle has none. */
export function soleSource(map: SourceMap | undefined): string | undefined {
  return map?.sources.length === 1 ? map.sources[0] : undefined;
}

/** The text of the map's sole source: what the build saw if the map holds that, and otherwise the file. */
export function soleSourceText(map: SourceMap | undefined): string | undefined {
  const source = soleSource(map);
  return source === undefined ? undefined : (map?.sourcesContent?.[0] ?? readText(source));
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
  return /^[a-z][a-z+-]+:/i.test(address) ? address : path.resolve(path.dirname(mapFile), address);
}
