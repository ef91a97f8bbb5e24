import type * as Re2 from 're2js';
import { memoize } from '../system/memo.js';
import { causeOf } from '../system/messages.js';
import { PointcutError } from './syntax.js';

export type TextTest = (text: string) => boolean;

/** A backtracking engine takes up to the length of a name to the power of this. */
const MAX_BACKTRACKING_REPEATS = 3;

/** Whether the native engine is sure to be quick: few choices to go back to, and no repeated group. */
function backtracksLittle(source: string): boolean {
  const bare = source.replace(/\\[^]|\[(?:\\[^]|[^\]\\])*\]/g, 'x').replaceAll('(?', '(');
  const repeats = bare.match(/[*+{]/g)?.length ?? 0;
  const choices = bare.match(/(?<![*+}])\?|\|/g)?.length ?? 0;
  return repeats <= MAX_BACKTRACKING_REPEATS && choices <= 8 && !/\)[*+{]/.test(bare);
}

/**
 * A test of the whole text that never takes exponential time: the native engine where that is safe,
 * and otherwise RE2's. Gives nothing for a pattern that is safe in neither.
 */
function boundedRegex(source: string, flags: string = ''): TextTest | undefined {
  if (backtracksLittle(source)) {
    const native = new RegExp(`^(?:${source})$`, flags);
    return (text) => native.test(text);
  }
  try {
    const linear = (require('re2js') as typeof Re2).RE2JS.compile(source);
    return (text) => linear.matches(text);
  } catch {
    return undefined;
  }
}

export const compileRegex: (source: string) => TextTest = memoize((source: string) => {
  // Java takes flags at the start of the pattern.
  const ignoresCase = source.startsWith('(?i)');
  const body = ignoresCase ? source.slice(4) : source;
  const flags = (ignoresCase ? 'i' : '') + (/\\p\{/i.test(body) ? 'u' : '');
  try {
    void new RegExp(body, flags);
  } catch (error) {
    const cause = causeOf(error).split(': ').at(-1);
    throw new PointcutError(`invalid regular expression: ${cause}`, 0, 'write .* for any text, and [.] for a dot');
  }
  const test = boundedRegex(backtracksLittle(body) ? body : source, flags);
  if (test) return test;
  const message = `a regular expression with look-around or back-references may have ${MAX_BACKTRACKING_REPEATS} repeats at most, and none of a group`;
  throw new PointcutError(message, 0, 'write regex("A") && !regex("B") instead');
});
