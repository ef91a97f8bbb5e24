// Tells a bundle from a file that was built from one source. Each of the app's files passes through here.
import { existsSync } from '../../system/intrinsics.js';
import { memoize } from '../../system/memo.js';
import { companionsIn } from '../files.js';
import { type MapText, readMapText, sourceMapAddress } from '../maps/source-map.js';
import { folderOf } from '../places.js';

/** It captures the name of a source that is the only one. */
const SOURCES = /"sources"\s*:\s*\[\s*(?:"([^"]*)"\s*\])?/;
const COMPILED_BY_HOOK = /\.(?:[cm]?ts|[jt]sx)$/;
/** No bundler begins like this, and the many maps of such a build then need not be read. */
const FROM_TSC = /^"use strict";\r?\n(?:var __\w+ = \(this && this\.|Object\.defineProperty\(exports, "__esModule")/;
const MODULE_SYSTEM = /__webpack_require__|__nccwpck_require__|__commonJS\b/;
const MIN_MINIFIED_LENGTH = 500;
const SHORT_NAME = /[;}](?:var|let|const|function) [\w$][=(]/;
const MODULE_COMMENT = /^\/\/ [\w.@-]+\/[\w./@-]+\.[cm]?[jt]sx?$/gm;

/** The map of a file, unless that plainly is the build of one source with the same name. Throws if it is too large. */
export function mapOfBundle(file: string, text: string): MapText | undefined {
  if (COMPILED_BY_HOOK.test(file) || FROM_TSC.test(text)) return undefined;
  const read = (address: string | undefined): MapText | undefined => (address ? readMapText(file, address) : undefined);
  const map = read(sourceMapAddress(text)) ?? read(mapBeside(file));
  const sole = map && SOURCES.exec(map.json)?.[1];
  const isBuild = sole !== undefined && !/^\w+:\/\//.test(sole) && stemOf(sole) === stemOf(file) && !isMinified(text);
  return isBuild && !map!.json.includes('"sections"') ? undefined : map;
}

/** A bundler can be told to write no comment that points to the map, and ncc may write a wrong one. */
function mapBeside(file: string): string | undefined {
  const dir = folderOf(file);
  const name = companionsIn(dir).size > 0 ? `${file.slice(dir.length)}.map` : '';
  return companionsIn(dir).has(name) ? encodeURIComponent(name) : undefined;
}

export function stemOf(file: string): string {
  return file.replace(/^.*[\\/]|\.\w+$/g, '');
}

/** A minifier leaves no line indented, and no space in front of a block or around an operator. */
export function isMinified(text: string): boolean {
  return !/\n(?:\t| {2})|\) \{| = | => /.test(text);
}

/** Whether the text shows the work of a bundler or a minifier. */
export function looksBundled(text: string): boolean {
  const isLongAndMinified = text.length > MIN_MINIFIED_LENGTH && isMinified(text) && SHORT_NAME.test(text);
  return isLongAndMinified || MODULE_SYSTEM.test(text) || (text.match(MODULE_COMMENT)?.length ?? 0) > 1;
}

/** The folder, such as `.next/`, of the Next.js build that holds a folder. */
export const nextBuildAround = memoize((folder: string): string | undefined => {
  const outer = Array.from(folder.matchAll(/[\\/](?:server|static)(?=[\\/])/g), ({ index }) =>
    folder.slice(0, index + 1),
  );
  return outer.find((dir) => existsSync(`${dir}BUILD_ID`));
});

/** Whether a file holds nothing that could be named as the app's, unless it has a map. */
export function isBundlersOwn(file: string): boolean {
  return file.includes('sourcemap-register.') || nextBuildAround(folderOf(file)) !== undefined;
}
