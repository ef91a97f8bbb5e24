// Finds the real names that a pointcut which matched nothing was most likely meant for.
import { printPointcut } from '../pointcut/print.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { typeNameOf } from '../source/places.js';
import type { SourceFile } from '../source/source-file.js';
import { memoize } from '../system/memo.js';
import { editDistance } from '../system/suggestion.js';
import { surveyOf } from '../loader/prepare.js';

/** Parsing delays the exit, so only the likeliest files are read. */
const MAX_FILES = 40;
const MAX_WORDS = 8;
const NAMES_SHOWN = 3;

const KEYWORDS =
  /^(execution|within|this|target|args|annotation|cflow|cflowbelow|bean|file|regex|public|private|protected|static|async|void|throws)$/;

export function nearestNames(pointcut: Pointcut, sources: readonly SourceFile[]): string[] {
  const defining = sources.filter(({ text }) => /function|=>|\)\s*\{/.test(text));
  if (defining.length === 0) return [];
  const wordsIn = (text: string): string[] => text.match(/[\p{L}\p{N}_$#-]{2,}/gu) ?? [];
  const words = [...new Set(wordsIn(printPointcut(pointcut)))].filter((word) => !KEYWORDS.test(word)).slice(-MAX_WORDS);
  const likenesses = words.map((word) =>
    memoize((name: string) => {
      if (name.toLowerCase().includes(word.toLowerCase())) return name === word ? 1 : 0.9;
      return Math.max(0, 1 - editDistance(word, name) / Math.max(word.length, name.length));
    }),
  );
  const scoreOf = (names: readonly string[]): number =>
    likenesses.reduce((sum, likeness) => sum + Math.max(0, ...names.map(likeness)) ** 2, 0);
  const best = <Item>(items: readonly Item[], count: number, score: (item: Item) => number): Item[] =>
    items
      .map((item) => ({ item, value: score(item) }))
      .sort((a, b) => b.value - a.value)
      .slice(0, count)
      .map(({ item }) => item);

  const likely = best(defining, MAX_FILES, ({ place, text }) => {
    const declared = [...text.slice(0, 20_000).matchAll(/\b(?:class|function)\s+([\w$]+)/g)]
      .slice(0, 5)
      .map((match) => match[1]!);
    return scoreOf([...wordsIn(place.path), ...declared]) + words.filter((word) => text.includes(word)).length;
  });
  return best([...new Set(likely.flatMap(namesIn))], NAMES_SHOWN, (name) => scoreOf(name.split('.')));
}

function namesIn(source: SourceFile): string[] {
  try {
    return surveyOf(source).definitions.map(({ owner, name }) => `${typeNameOf(source.place, owner)}.${name}`);
  } catch {
    return [];
  }
}
