import type * as Minimatch from 'minimatch';
import { memoize } from '../system/memo.js';
import { causeOf } from '../system/messages.js';
import type { TextTest } from './regex.js';
import { PointcutError } from './syntax.js';

const MAX_GLOB_LENGTH = 1024;
const MAX_GLOB_ALTERNATIVES = 256;

/** A path or glob as people write it, with `/` between names, no leading `./` and composed accents. */
export function normalizePath(text: string): string {
  return text
    .replaceAll('\\', '/')
    .replace(/^(!?)(?:\.\/+)+/, '$1')
    .normalize();
}

/** `!(a|b)` is a pattern of its own, not a negation. */
export function isNegated(glob: string): boolean {
  return glob.startsWith('!') && glob[1] !== '(';
}

/** Compiles a glob into a test of a path. A glob that ends in a folder's name matches the files below it. */
export const compileGlob: (glob: string) => TextTest = memoize((written: string): TextTest => {
  const glob = normalizePath(written).replace(/(?<=.)\/+$/, '');
  if (glob === '**' || glob === '**/*' || glob === '.' || (glob === '' && written !== '')) return () => true;
  if (glob === '') throw new PointcutError('the glob is empty', 0, 'write ** for every file');
  if (glob.length > MAX_GLOB_LENGTH) {
    throw new PointcutError(`the glob is longer than the limit of ${MAX_GLOB_LENGTH} characters`, 0, 'shorten it');
  }
  if (/^!?(\/|\.\.\/|[a-z]:\/)/i.test(glob)) {
    throw new PointcutError('a glob is matched on the path under root', 0, 'write it relative to "root", as in src/**');
  }
  if (!isNegated(glob)) return compilePositive(glob);
  const matches = compilePositive(glob.slice(1));
  return (path) => !matches(path);
});

function compilePositive(glob: string): TextTest {
  // The commonest globs are a plain file or folder, which is not worth the time that minimatch takes to load.
  const plain = /^([\w @-][\w @.-]*(?:\/[\w @-][\w @.-]*)*)(?:\/\*\*)?$/.exec(glob)?.[1];
  if (plain !== undefined) {
    const folder = `${plain}/`;
    return (path) => path.startsWith(folder) || path === plain;
  }
  const globs = /[*?\])]/.test(glob.slice(glob.lastIndexOf('/') + 1)) ? [glob] : [glob, `${glob}/**`];
  const parsed = globs.map(parseGlob);
  return (path) => parsed.some((one) => one.match(path));
}

function parseGlob(glob: string): Minimatch.Minimatch {
  const { minimatch } = require('minimatch') as typeof Minimatch;
  const refusal = (cause: string): PointcutError => new PointcutError(cause, 0, 'use wildcards, or several globs');
  const braceExpandMax = MAX_GLOB_ALTERNATIVES + 1;
  const options = { dot: true, nocomment: true, nonegate: true, platform: 'linux', braceExpandMax } as const;
  try {
    if (minimatch.braceExpand(glob, options).length <= MAX_GLOB_ALTERNATIVES) {
      return new minimatch.Minimatch(glob, options);
    }
  } catch (error) {
    throw refusal(`invalid glob: ${causeOf(error)}`);
  }
  throw refusal(`the glob's braces give more than the limit of ${MAX_GLOB_ALTERNATIVES} alternatives`);
}
