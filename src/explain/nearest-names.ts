// Finds the real names that a pointcut which matched nothing was most likely meant for.
import { tableOf } from '../loader/prepare.js';
import { compileName } from '../pointcut/name-pattern.js';
import { printPointcut } from '../pointcut/print.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { typeNameOf } from '../source/places.js';
import type { SourceFile } from '../source/source-file.js';
import { memoize } from '../system/memo.js';
import { editDistance } from '../system/suggestion.js';
import type * as Annotations from './annotations.js';

/** Parsing delays the exit, so only the likeliest files are read. */
const MAX_FILES = 10;
const MIN_FILES = 3;
const MAX_WORDS = 6;
const NAMES_SHOWN = 3;

/** A slip spoils one end of a word at most, so the other still finds its file. */
const END_LENGTH = 4;

const DEFINITION = /\)\s*\{|=>|function/;
/** A decorator or a JSDoc tag, as written or compiled. */
const ANNOTATION = /(^|[\s*(,{;])@[\p{L}_$]|[dD]ecorate/u;
const KEYWORDS =
  /^(execution|within|this|target|args|annotation|cflow|cflowbelow|bean|file|regex|public|private|protected|static|async|void|throws)$/;

const knownNames = new WeakMap<SourceFile, readonly string[]>();

type FileTest = (file: SourceFile) => boolean;

export function nearestNames(
  pointcut: Pointcut,
  files: readonly SourceFile[],
  isIncluded: FileTest = () => true,
): string[] {
  const text = printPointcut(pointcut);
  const wanted = text.includes('@') ? annotations().annotationsWantedBy(pointcut).slice(0, MAX_WORDS) : [];
  const written = text.split(/[\s.*+,!&|@"()[\]\\/]+/).filter((word) => !wanted.includes(word));
  const words = [...new Set(written)].filter((word) => word.length > 1 && !KEYWORDS.test(word)).slice(-MAX_WORDS);
  if (wanted.length > 0) {
    const nearest = nearestAnnotations(wanted, files.filter(isIncluded));
    if (nearest || words.length === 0) return nearest ?? [];
  }
  const likely = likeliestFiles(words, files, isIncluded);
  const likenesses = words.map((word) => memoize((name: string) => likenessOf(word, name)));
  const scoreOf = (name: string): number =>
    likenesses.reduce((sum, likeness) => sum + Math.max(...name.split('.').map(likeness)) ** 2, 0);
  return ranked([...new Set(likely.flatMap(namesIn))], scoreOf).slice(0, NAMES_SHOWN);
}

function annotations(): typeof Annotations {
  return require('./annotations.js') as typeof Annotations;
}

/** Nothing if the files have each of the wanted annotations, so that the slip is in another name. */
function nearestAnnotations(wanted: readonly string[], files: readonly SourceFile[]): string[] | undefined {
  const annotated = files.filter((source) => source.mentions(ANNOTATION));
  for (const pattern of wanted) {
    const word = pattern.replaceAll('*', '');
    const signs = [word, `@${word}`, `@${word.slice(0, END_LENGTH)}`, ...endsOf(word)];
    const likely = ranked(annotated, (source) => signs.filter((sign) => source.mentions(sign)).length);
    const known = annotations().annotationsIn(likely.slice(0, MAX_FILES));
    if (known.some(compileName(pattern))) continue;
    const nearest = ranked(known, (name) => likenessOf(word, name));
    return nearest.slice(0, NAMES_SHOWN).map((name) => `@${name}`);
  }
  return undefined;
}

/** The line of a message that offers them, if there are any. */
export function offerOf(names: readonly string[]): string[] {
  return names.length > 0 ? [`the nearest names: ${names.join(', ')}`] : [];
}

function ranked<Item>(items: readonly Item[], scoreOf: (item: Item) => number): Item[] {
  const scored = items.map((item) => ({ item, score: scoreOf(item) }));
  return scored.sort((a, b) => b.score - a.score).map(({ item }) => item);
}

/** The files that show a sign of the words, and where those are few, the first that loaded. */
function likeliestFiles(words: readonly string[], files: readonly SourceFile[], isIncluded: FileTest): SourceFile[] {
  const ends = words.flatMap(endsOf).map((end) => end.replace(/\W/g, '\\$&'));
  const [inText, inPath] = [new RegExp(ends.join('|')), new RegExp(ends.join('|'), 'i')];
  const hinted = files.filter(({ file, text }) => inPath.test(file) || inText.test(text));
  const scoreOf = (source: SourceFile): number => words.reduce((sum, word) => sum + relevanceOf(source, word), 0);
  const likely = new Set<SourceFile>();
  const fill = (from: readonly SourceFile[], count: number): void => {
    for (let index = 0; index < from.length && likely.size < count; index++) {
      const source = from[index]!;
      if (isIncluded(source) && DEFINITION.test(source.text)) likely.add(source);
    }
  };
  fill(ranked(hinted, scoreOf), MAX_FILES);
  fill(files, MIN_FILES);
  return [...likely];
}

function endsOf(word: string): string[] {
  return [word.slice(0, END_LENGTH), word.slice(-END_LENGTH)];
}

function relevanceOf({ place, text }: SourceFile, word: string): number {
  const path = place.path.toLowerCase();
  const ends = endsOf(word);
  const inPath = path.includes(word.toLowerCase()) ? 3 : ends.filter((end) => path.includes(end.toLowerCase())).length;
  return inPath + (text.includes(word) ? 3 : ends.filter((end) => text.includes(end)).length / 2);
}

function likenessOf(word: string, name: string): number {
  if (name.toLowerCase().includes(word.toLowerCase())) return name === word ? 1 : 0.9;
  return 1 - editDistance(word, name) / Math.max(word.length, name.length);
}

function namesIn(source: SourceFile): readonly string[] {
  if (knownNames.has(source)) return knownNames.get(source)!;
  let names: string[] = [];
  try {
    names = tableOf(source)
      .rows.filter(({ joinPoint }) => joinPoint === 'method')
      .map(({ owner, name }) => `${typeNameOf(source.place, owner)}.${name}`);
  } catch {
    // A file that cannot be parsed has no names to offer.
  }
  knownNames.set(source, names);
  return names;
}
