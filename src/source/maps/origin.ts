// Finds the source of a file that Node runs, and carries positions back to it.
import path = require('node:path');
import { lazy } from '../../system/memo.js';
import { isFile, readSource, realPathOf, withoutByteOrderMark } from '../files.js';
import { lineAt, linesOf, lineStartsOf } from '../lines.js';
import { languageOf } from '../parse.js';
import { readSourceMap, soleSource, sourceMapAddress, traceMapping } from './source-map.js';

const COMPILER_MARKS = [
  /^(?:["']use strict["'];)?Object\.defineProperty\(exports, ?["']__esModule["']/m,
  /^(?:var|function) (?:__(?:decorate\w*|esDecorate|awaiter|defProp|toCommonJS|importDefault|importStar|name))\b/m,
  /^(?:var|const|function) _(?:ts_decorate|class_call_check|classCallCheck|interop_?[rR]equire\w+|define_property)\b/m,
  /^import .* from ["'](?:tslib|@swc\/helpers|@babel\/runtime)\b/m,
  /^export \{\};$/m,
];

export interface Origin {
  /** The original source, or the file itself. */
  readonly sourceFile: string;
  /** Whether a source map names the one file that it was built from. */
  readonly isMapped: boolean;
  /** True if the source's text can be had, and is not simply what Node runs. */
  readonly hasSource: boolean;
  /** True if the source has been edited since the map took its text. */
  isStale(): boolean;
  sourceText(): string | undefined;
  /** Where an offset in the text that Node runs stands in the source. */
  sourceOffset(offset: number): number | undefined;
  /** The line in `sourceFile`, whether or not there is a map. */
  lineOf(offset: number): number;
}

export function isTypeScript(file: string): boolean {
  return !languageOf(file).startsWith('js');
}

export function isCompilerOutput(file: string, text: string): boolean {
  if (sourceMapAddress(text) !== undefined || COMPILER_MARKS.some((mark) => mark.test(text))) return true;
  // A modern ES module from tsc bears no mark, and only its folder tells.
  const project = /^(.*)[\\/](?:dist|build|out)[\\/]/.exec(file)?.[1];
  if (project === undefined) return false;
  const manifest = readSource(path.join(project, 'package.json')) ?? '';
  return /"typescript"\s*:/.test(manifest) || isFile(path.join(project, 'tsconfig.json'));
}

/** A map is large, so it is read again at each need rather than kept. */
export function originOf(file: string, text: () => string): Origin {
  const readMap = (): ReturnType<typeof readSourceMap> => readSourceMap(file, text());
  const { mapped, isEmbedded } = summarise(readMap());
  if (mapped === undefined) {
    // Node strips types in place, so offsets hold, but the text that it hands over may have lost them.
    return {
      sourceFile: file,
      isMapped: false,
      hasSource: isTypeScript(file),
      isStale: () => false,
      sourceText: () => readSource(file) ?? text(),
      sourceOffset: (offset) => offset,
      lineOf: linesOf(text()),
    };
  }

  const sourceFile = path.isAbsolute(mapped) ? realPathOf(mapped) : file;
  const sourceText = (): string | undefined =>
    isEmbedded ? withoutByteOrderMark(readMap()?.sourcesContent?.[0] ?? '') : readSource(sourceFile);
  const find = lazy(() => finderIn(readMap()?.mappings ?? ''));
  const runStarts = lazy(() => lineStartsOf(text()));
  const sourceStarts = lazy(() => lineStartsOf(sourceText() ?? ''));
  const positionAt = (offset: number): Position | undefined => {
    const line = lineAt(runStarts(), offset);
    return find()({ line, column: offset - runStarts()[line - 1]! });
  };
  return {
    sourceFile,
    isMapped: true,
    hasSource: path.isAbsolute(mapped) && (isEmbedded || isFile(sourceFile)),
    isStale: () => isEmbedded && (readSource(sourceFile) ?? sourceText()) !== sourceText(),
    sourceText,
    sourceOffset(offset) {
      const position = positionAt(offset);
      return position && (sourceStarts()[position.line - 1] ?? NaN) + position.column;
    },
    lineOf: (offset) => (path.isAbsolute(mapped) ? positionAt(offset)?.line : undefined) ?? lineAt(runStarts(), offset),
  };
}

/** Lines count from 1, and columns from 0. */
interface Position {
  readonly line: number;
  readonly column: number;
}

/** Gives the function that finds the source of the first mapped code on a line, at or after a column. */
function finderIn(mappings: string): (position: Position) => Position | undefined {
  const { decodedMappings, LEAST_UPPER_BOUND, originalPositionFor, presortedDecodedMap, TraceMap } = traceMapping();
  const bare = { version: 3 as const, sources: [], names: [] };
  const lines = decodedMappings(new TraceMap({ ...bare, mappings }));
  // A segment of one number marks code that the compiler has added.
  const map = presortedDecodedMap({ ...bare, mappings: lines.map((line) => line.filter(({ length }) => length > 1)) });
  return (position) => {
    const found = originalPositionFor(map, { ...position, bias: LEAST_UPPER_BOUND });
    return found.line === null ? undefined : found;
  };
}

function summarise(map: ReturnType<typeof readSourceMap>): { mapped: string | undefined; isEmbedded: boolean } {
  return { mapped: soleSource(map), isEmbedded: typeof map?.sourcesContent?.[0] === 'string' };
}
