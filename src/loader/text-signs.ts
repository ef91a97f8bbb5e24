// What a file's text may show of things that have no name to search for. Each test errs towards true.
import type { SourceFile } from '../source/source-file.js';

export type FileTest = (source: SourceFile) => boolean;

const COMPUTED_NAME = new RegExp(
  [
    // `[key] = value` or `[key]: value`, where the value is a call, or has a function or a comment near its start.
    /\]\s*(?:(?:\?\?|\|\||&&)?=(?!=)|:)(?:\s*(?:async\b|[\w$]*\s*\()|[^;]{0,200}?(?:function\b|=>|\/[/*]))/,
    // `[key](parameters) {`, also with types, a comment, or a call in a default value.
    /\](?:<|\s*\((?:[^()=]*=[^()]*\(|(?:[^()]|\([^()]*\))*\)\s*[{:/]))/,
    /defineProperty\([^,]+,(?!\s*(?:'[^']*'|"[^"]*")\s*,)|fromEntries/,
    // A letter that is written as an escape.
    /\\u(?:00[4-7]|\{[4-7].\})/,
  ]
    .map(({ source }) => source)
    .join('|'),
);
/** `table[key] = name` or `[key]: name`, which counts if the name is a function's. */
const COMPUTED_ALIAS = /\]\s*[=:]\s*([\w$]+)\s*(?:[;,)}\n/]|$)/g;
const PROTOTYPE_LINK = /setPrototypeOf|Object\.create|__proto__|prototype\s*=\s*[^\s={]/;

/** A method's name is computed, so that no search of the text can rule it out. */
export const hasComputedName: FileTest = remembering(({ text }) => COMPUTED_NAME.test(text) || hasComputedAlias(text));

/** A search for a word stops at each copy of its first letter, so the last three begin at a rare one. */
export const hasSupertype: FileTest = remembering((source) => {
  const { text } = source;
  const hasPrototype = text.includes('prototype');
  if (!hasPrototype && !text.includes('class')) return false;
  if (hasPrototype && PROTOTYPE_LINK.test(text)) return true;
  return text.includes('herits') || source.mentions('xtends') || source.mentions('plements');
});

function hasComputedAlias(text: string): boolean {
  if (text.search(COMPUTED_ALIAS) < 0) return false;
  const names = [...text.matchAll(COMPUTED_ALIAS)].map(([, name]) => name!.replaceAll('$', '\\$')).join('|');
  const declaration = `function[\\s*]+(?:${names})\\s*\\(|(?:${names})\\s*=\\s*(?:async\\b|function\\b|\\(|\\w+\\s*=>)`;
  return new RegExp(declaration).test(text);
}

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
