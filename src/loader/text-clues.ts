// Looks for a pointcut's clues in a file's text. Every file that the app loads passes through here.
import type { Clue } from '../pointcut/clues.js';
import { compileGlob } from '../pointcut/glob.js';
import { compileName } from '../pointcut/name-pattern.js';
import type { SourceFile } from '../source/source-file.js';

export type FileTest = (source: SourceFile) => boolean;

type NameClue = Extract<Clue, { name: string }>;

/** A method's name is computed, so that no search of the text can rule it out. */
const COMPUTED_NAME =
  /\]\s*(?:(?:\?\?|\|\|)?=|:)\s*(?:async\b|function\b|\(|[\w$]+\s*(?:=>|\())|\]\s*\((?:[^()]|\([^()]*\))*\)\s*\{|defineProperty\([^,]+,\s*[^\s'"]|fromEntries/;
/** `table[key] = name`, which counts if the name is a function's. */
const COMPUTED_ALIAS = /\]\s*=\s*([\w$]+)\s*[;}\n]/g;
const PROTOTYPE_LINK = /setPrototypeOf|Object\.create|__proto__|prototype\s*=\s*new/;

const FEW_CLUES = 3;

const hasComputedName = remembering(({ text }) => COMPUTED_NAME.test(text) || hasComputedAlias(text));
const hasSupertype = remembering(mayInherit);

/** The test errs towards true. */
export function compileClue(clue: Clue): FileTest {
  if (typeof clue === 'boolean') return () => clue;
  switch (clue.kind) {
    case 'all':
      return every(clue.clues.map(compileClue));
    case 'any':
      return anyOf(clue.clues);
    case 'path':
      return (source) => source.paths().some(compileGlob(clue.glob)) !== clue.negated;
    case 'supertype':
      return hasSupertype;
    default:
      return compileNameClue(clue);
  }
}

/** With many entries, one search for all their types' names rules most files out at once. */
function anyOf(clues: readonly Clue[]): FileTest {
  const types = clues.length > FEW_CLUES ? clues.filter(isTypeName) : [];
  if (types.length === 0) return some(clues.map(compileClue));
  const longestPieces = types.map(({ name }) => piecesOf(name).reduce((a, b) => (b.length > a.length ? b : a)));
  const anyName = new RegExp(longestPieces.join('|'));
  const hasName = some(types.map(compileClue));
  const hasType: FileTest = (source) => (anyName.test(source.text) || anyName.test(source.file)) && hasName(source);
  return some([hasType, ...clues.filter((clue) => !isTypeName(clue)).map(compileClue)]);
}

function isTypeName(clue: Clue): clue is NameClue {
  return typeof clue === 'object' && clue.kind === 'type' && piecesOf(clue.name).length > 0;
}

function some(tests: readonly FileTest[]): FileTest {
  return tests.length === 1 ? tests[0]! : (source) => tests.some((test) => test(source));
}

function every(tests: readonly FileTest[]): FileTest {
  return tests.length === 1 ? tests[0]! : (source) => tests.every((test) => test(source));
}

function compileNameClue({ kind, name }: NameClue): FileTest {
  const pieces = piecesOf(name);
  const fits = compileName(name);
  if (kind === 'annotation') return (source) => pieces.every((piece) => source.mentions(piece));
  const isWritten = every(pieces.map(isInText));
  if (kind === 'type') {
    const [piece = ''] = pieces;
    return (source) => isWritten(source) || (source.file.includes(piece) && fits(source.place.moduleName));
  }
  return fits('default') ? () => true : some([isWritten, hasComputedName]);
}

function isInText(piece: string): FileTest {
  return ({ text }) => text.includes(piece);
}

/** A search for a word stops at each copy of its first letter, so these words begin at a rare one. */
function mayInherit(source: SourceFile): boolean {
  const { text } = source;
  const hasPrototype = text.includes('prototype');
  if (!hasPrototype && !text.includes('class')) return false;
  if (hasPrototype && PROTOTYPE_LINK.test(text)) return true;
  return text.includes('herits') || source.mentions('xtends') || source.mentions('plements');
}

function hasComputedAlias(text: string): boolean {
  const names = [...text.matchAll(COMPUTED_ALIAS)].map(([, name]) => name!.replaceAll('$', '\\$')).join('|');
  const declaration = `function[\\s*]+(?:${names})\\s*\\(|(?:${names})\\s*=\\s*(?:async\\b|function\\b|\\(|\\w+\\s*=>)`;
  return names !== '' && new RegExp(declaration).test(text);
}

/** The parts of a name that must be in the text as they are. A letter with an accent may be spelt in two ways. */
function piecesOf(name: string): string[] {
  return /[^ -~]/.test(name) ? [] : name.split(/\W+/).filter((piece) => piece !== '');
}

/** For a test that several entries ask about the same file. */
function remembering(test: FileTest): FileTest {
  let last: { source: SourceFile; verdict: boolean } | undefined;
  return (source) => (last?.source === source ? last : (last = { source, verdict: test(source) })).verdict;
}
