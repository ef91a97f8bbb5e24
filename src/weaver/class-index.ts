import { offsetsOf } from '../patch/text-search.js';
import type { LoadedTexts } from './loaded-texts.js';

export interface LoadedText {
  readonly file: string;
  readonly text: string;
}

const DEFINED_NAME =
  /\b(?:class|function)\s+(?!extends\b)([^\s({<]+)|\b([\w$]+)\s*[=:]\s*class\b(?=\s*(?:\{|extends\b))|\bdefault\s+class\b/g;

/**
 * Gives the function that finds the file of a class which the weaver was never shown, since no pointcut could reach
 * that file. Names are indexed at the first search.
 */
export function classFinderIn(texts: LoadedTexts): (name: string, classText: string) => LoadedText | undefined {
  const byName = new Map<string, Map<string, LoadedText>>();
  return (name, classText) => {
    for (const [file, text] of texts.takeNew()) {
      const loaded = { file, text };
      for (const [, own, bound] of text.matchAll(DEFINED_NAME)) {
        const key = (own ?? bound ?? 'default').replace(/^_/, '').replace(/^exports$/, 'default');
        byName.set(key, (byName.get(key) ?? new Map<string, LoadedText>()).set(file, loaded));
      }
    }
    const candidates = [...(byName.get(name.replace(/^_/, ''))?.values() ?? [])];
    return candidates.find((loaded) => [...offsetsOf(classText, loaded)].length > 0);
  };
}
