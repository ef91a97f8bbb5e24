import type * as Minimatch from 'minimatch';
import { memoize } from '../system/memo.js';
import { causeOf } from '../system/messages.js';
import { boundedRegex, type TextTest } from './regex.js';
import { ANY_RUN, matchesSequence } from './sequence.js';
import { PointcutError } from './syntax.js';

export const MAX_GLOB_LENGTH = 1024;
export const MAX_GLOB_ALTERNATIVES = 256;

/** minimatch's look-aheads that keep a wildcard from matching `.` and `..`, which no real path holds. */
const DOT_GUARD = /\(\?!\(\?:\^\|\\?\/\)\\\.\\\.\?\(\?:\$\|\\?\/\)\)/g;

/** A path or glob as people write it, with `/` between names, no leading `./` and composed accents. */
export function normalizePath(text: string): string {
  return text
    .replaceAll('\\', '/')
    .replace(/^(!?)(?:\.\/+)+/, '$1')
    .normalize();
}

/** Compiles a glob into a test of a path. A glob that matches a folder matches the files below it. */
export const compileGlob: (glob: string) => TextTest = memoize((written: string) => {
  const glob = normalizePath(written).replace(/(?<=.)\/+$/, '');
  if (glob === '**' || glob === '**/*' || glob === '.' || (glob === '' && written !== '')) return () => true;
  if (glob === '') throw new PointcutError('the glob is empty', 0, 'write ** for every file');
  if (glob.length > MAX_GLOB_LENGTH) {
    throw new PointcutError(`the glob is longer than the limit of ${MAX_GLOB_LENGTH} characters`, 0, 'shorten it');
  }
  if (/^!?(\/|\.\.\/|[a-z]:\/)/i.test(glob)) {
    throw new PointcutError('a glob is matched on the path under root', 0, 'write it relative to "root", as in src/**');
  }
  const { minimatch } = require('minimatch') as typeof Minimatch;
  const { set, negate } = parseGlob(minimatch, glob);
  // minimatch parses; its own matching backtracks, so the names of a path are matched here.
  const alternatives = set.map((parts) => {
    const tests = parts.map((part) => (typeof part === 'symbol' ? ANY_RUN : nameTest(part)));
    const isFolderLike = typeof parts.at(-1) === 'string';
    return isFolderLike ? [...tests, ANY_RUN] : tests;
  });
  return (path: string) => {
    const names = path.split('/');
    const fits = (test: TextTest, index: number): boolean => test(names[index]!);
    return (
      alternatives.some((tests) => matchesSequence(tests as (TextTest | typeof ANY_RUN)[], names.length, fits)) !==
      negate
    );
  };
});

function parseGlob(minimatch: typeof Minimatch.minimatch, glob: string): Minimatch.Minimatch {
  const tooComplex = (cause: string): PointcutError => new PointcutError(cause, 0, 'use wildcards, or several globs');
  if ((glob.match(/[!?*+@]\(/g)?.length ?? 0) > 8 || (glob.match(/!\(/g)?.length ?? 0) > 2) {
    throw tooComplex('the glob is past the limit of 8 groups, 2 of them negated');
  }
  const options = { dot: true, nocomment: true, platform: 'linux', braceExpandMax: MAX_GLOB_ALTERNATIVES + 1 } as const;
  let parsed: Minimatch.Minimatch;
  try {
    parsed = new minimatch.Minimatch(glob, { ...options, nonegate: glob.startsWith('!(') });
  } catch (error) {
    throw tooComplex(`invalid glob: ${causeOf(error)}`);
  }
  if (minimatch.braceExpand(glob, options).length <= MAX_GLOB_ALTERNATIVES) return parsed;
  throw tooComplex(`the glob's braces give more than the limit of ${MAX_GLOB_ALTERNATIVES} alternatives`);
}

function nameTest(part: string | RegExp): TextTest {
  if (typeof part === 'string') return (name) => name === part;
  const test = boundedRegex(part.source.replace(DOT_GUARD, ''), part.flags);
  if (test) return test;
  throw new PointcutError(
    'the glob has too many wildcards in a name with !(...)',
    0,
    'use "exclude" or !file() instead',
  );
}
