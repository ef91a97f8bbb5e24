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

/** The words begin at a rare letter, since a search stops at each copy of the first. */
const HERITAGE = /xtends|plements/;

export const hasSupertype: FileTest = remembering((source) => {
  const { text } = source;
  const mayHaveTypes = text.includes('class') || text.includes('prototype');
  return mayHaveTypes && (linksPrototypes(text) || source.mentions(HERITAGE));
});

export function linksPrototypes(text: string): boolean {
  return (text.includes('prototype') && PROTOTYPE_LINK.test(text)) || text.includes('herits');
}

/** For a question that several entries ask about the same file. */
export function remembering<Answer>(ask: (source: SourceFile) => Answer): (source: SourceFile) => Answer {
  let last: SourceFile | undefined;
  let answer: Answer;
  return (source) => {
    if (source !== last) answer = ask(source);
    last = source;
    return answer;
  };
}
