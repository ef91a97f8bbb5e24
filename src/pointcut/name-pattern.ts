import { memoize } from '../system/memo.js';
import type { TextTest } from './regex.js';
import { ANY_RUN, matchesSequence } from './sequence.js';

/** Compiles a name in which `*` stands for any characters. */
export const compileName: (pattern: string) => TextTest = memoize((pattern: string): TextTest => {
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop();
  if (last === undefined) return (name) => name === pattern;
  return (name) => {
    if (!name.startsWith(first)) return false;
    let from = first.length;
    for (const piece of middle) {
      const at = name.indexOf(piece, from);
      if (at < 0) return false;
      from = at + piece.length;
    }
    return name.length - last.length >= from && name.endsWith(last);
  };
});

/** The names of a dotted pattern, with a run for each `..` and one in front for the packages left out. */
export function segmentsOf(pattern: string): string[] {
  return pattern.split('..').flatMap((part) => (part === '' ? [ANY_RUN] : [ANY_RUN, ...part.split('.')]));
}

export function compileSegments(segments: readonly string[]): (names: readonly string[]) => boolean {
  const tests = segments.map((segment) => (segment === ANY_RUN ? ANY_RUN : compileName(segment)));
  return (names) => matchesSequence<TextTest>(tests, names.length, (test, index) => test(names[index]!));
}

/** Compiles a dotted pattern into a test of a type's full name. */
export const compileDottedName: (pattern: string) => TextTest = memoize((pattern: string): TextTest => {
  const matches = compileSegments(segmentsOf(pattern));
  const longest = pattern.split(/[.*]/).reduce((best, piece) => (piece.length > best.length ? piece : best));
  return (name) => name.includes(longest) && matches(name.split('.'));
});
