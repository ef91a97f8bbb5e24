// Finds the source of a file that Node runs, and carries positions back to it.
import path = require('node:path');
import type * as Codec from '@jridgewell/sourcemap-codec';
import { lazy } from '../../system/memo.js';
import { lineAt, lineStartsOf } from '../lines.js';
import { languageOf } from '../parse.js';
import { readSourceMap, soleSource, sourceMapAddress } from '../source-map.js';
import { countLeading } from './binary-search.js';
import { isFile, readSource, realPathOf, withoutByteOrderMark } from './files.js';

const codec = lazy(() => require('@jridgewell/sourcemap-codec') as typeof Codec);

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
  /** True if the source's text can be had, and is not simply what Node runs. */
  readonly hasSource: boolean;
  /** True if the source has been edited since the map took its text. */
  isStale(): boolean;
  sourceText(): string | undefined;
  /** Where an offset in the text that Node runs stands in the source. */
  sourceOffset(offset: number): number | undefined;
  /** The same, as a line, which is known even when the source is gone. */
  sourceLine(offset: number): number | undefined;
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
      hasSource: isTypeScript(file),
      isStale: () => false,
      sourceText: () => readSource(file) ?? text(),
      sourceOffset: (offset) => offset,
      sourceLine: () => undefined,
    };
  }

  const sourceFile = path.isAbsolute(mapped) ? realPathOf(mapped) : file;
  const sourceText = (): string | undefined =>
    isEmbedded ? withoutByteOrderMark(readMap()?.sourcesContent?.[0] ?? '') : readSource(sourceFile);
  const lines = lazy(() =>
    codec()
      .decode(readMap()?.mappings ?? '')
      .map((line) => line.filter((segment) => segment.length > 1)),
  );
  const runStarts = lazy(() => lineStartsOf(text()));
  const sourceStarts = lazy(() => lineStartsOf(sourceText() ?? ''));
  const segmentAt = (offset: number): readonly number[] | undefined => {
    const line = lineAt(runStarts(), offset) - 1;
    const column = offset - runStarts()[line]!;
    const segments = lines()[line] ?? [];
    return segments[countLeading(segments, (segment) => segment[0] < column)];
  };
  return {
    sourceFile,
    hasSource: path.isAbsolute(mapped) && (isEmbedded || isFile(sourceFile)),
    isStale: () => isEmbedded && (readSource(sourceFile) ?? sourceText()) !== sourceText(),
    sourceText,
    sourceOffset(offset) {
      const segment = segmentAt(offset);
      return segment && (sourceStarts()[segment[2]!] ?? NaN) + segment[3]!;
    },
    sourceLine(offset) {
      const segment = sourceFile === file ? undefined : segmentAt(offset);
      return segment && segment[2]! + 1;
    },
  };
}

function summarise(map: ReturnType<typeof readSourceMap>): { mapped: string | undefined; isEmbedded: boolean } {
  return { mapped: soleSource(map), isEmbedded: typeof map?.sourcesContent?.[0] === 'string' };
}
