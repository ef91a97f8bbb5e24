// What a file's text may show of things that have no name to search for. Each test errs towards true.
import type { SourceFile } from '../source/source-file.js';

export type FileTest = (source: SourceFile) => boolean;

const COMPUTED_NAME = new RegExp(
  [
    // `[key]` in front of parameters, types or a comment.
    /\]\s*[(</]/,
    // `[key] = value` or `[key]: value`, unless the value is one number or simple string.
    /\]\s*(?:(?:\?\?|\|\||&&)?=(?!=)|:)(?!\s*(?:[\d.]+|'[\w ]*'|"[\w ]*"|true|false|null)\s*[;,)}])/,
    /definePropert(?:y(?!\([\w$.]+,\s*(?:'\w*'|"\w*")\s*,)|ies)|fromEntries|Reflect\.set/,
    // A letter that is written as an escape.
    /\\u(?:00[4-7]|\{[4-7].\})/,
  ]
    .map(({ source }) => source)
    .join('|'),
);
const PROTOTYPE_LINK = /setPrototypeOf|Object\.create|__proto__|prototype\s*=\s*[^\s={]/;

/** A method's name is computed, so that no search of the text can rule it out. */
export const hasComputedName: FileTest = remembering(({ text }) => COMPUTED_NAME.test(text));

/** A search for a word stops at each copy of its first letter, so the last three begin at a rare one. */
export const hasSupertype: FileTest = remembering((source) => {
  const { text } = source;
  const hasPrototype = text.includes('prototype');
  if (!hasPrototype && !text.includes('class')) return false;
  if (hasPrototype && PROTOTYPE_LINK.test(text)) return true;
  return text.includes('herits') || source.mentions('xtends') || source.mentions('plements');
});

/** For a test that several entries ask about the same file. */
function remembering(test: FileTest): FileTest {
  let last: SourceFile | undefined;
  let verdict = false;
  return (source) => {
    if (source !== last) verdict = test(source);
    last = source;
    return verdict;
  };
}
