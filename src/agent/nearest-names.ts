// Finds the real names that a pointcut which matched nothing was most likely meant for.
import { surveyOf } from '../loader/prepare.js';
import { printPointcut } from '../pointcut/print.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { typeNameOf } from '../source/places.js';
import type { SourceFile } from '../source/source-file.js';
import { memoize } from '../system/memo.js';
import { editDistance } from '../system/suggestion.js';

/** Parsing delays the exit, so only the likeliest files are read. */
const MAX_FILES = 10;
const MAX_WORDS = 6;
const NAMES_SHOWN = 3;

/** A slip spoils one end of a word at most, so the other still finds its file. */
const END_LENGTH = 4;

const KEYWORDS =
  /^(execution|within|this|target|args|annotation|cflow|cflowbelow|bean|file|regex|public|private|protected|static|async|void|throws)$/;

const knownNames = new WeakMap<SourceFile, readonly string[]>();

export function nearestNames(pointcut: Pointcut, sources: readonly SourceFile[]): string[] {
  const written = printPointcut(pointcut).split(/[\s.*+,!&|@"()[\]\\/]+/);
  const words = [...new Set(written)].filter((word) => word.length > 1 && !KEYWORDS.test(word)).slice(-MAX_WORDS);
  const defining = sources.filter(({ text }) => /\)\s*\{|=>|function/.test(text));
  const likely = best(defining, MAX_FILES, (source) => words.reduce((sum, word) => sum + promiseOf(source, word), 0));
  const likenesses = words.map((word) => memoize((name: string) => likenessOf(word, name)));
  return best([...new Set(likely.flatMap(namesIn))], NAMES_SHOWN, (name) =>
    likenesses.reduce((sum, likeness) => sum + Math.max(...name.split('.').map(likeness)) ** 2, 0),
  );
}

function best<Item>(items: readonly Item[], count: number, scoreOf: (item: Item) => number): Item[] {
  const scored = items.map((item) => ({ item, score: scoreOf(item) }));
  return scored
    .sort((a, b) => b.score - a.score)
    .slice(0, count)
    .map(({ item }) => item);
}

function promiseOf({ place, text }: SourceFile, word: string): number {
  const path = place.path.toLowerCase();
  const ends = [word.slice(0, END_LENGTH), word.slice(-END_LENGTH)];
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
    names = surveyOf(source).definitions.map(({ owner, name }) => `${typeNameOf(source.place, owner)}.${name}`);
  } catch {
    // A file that cannot be parsed has no names to offer.
  }
  knownNames.set(source, names);
  return names;
}
