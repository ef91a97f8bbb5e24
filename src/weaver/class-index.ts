import { offsetsOf } from './text-search.js';

export interface LoadedText {
  readonly file: string;
  readonly text: string;
}

/** Finds the file of a class that the weaver was never shown, since no pointcut could reach that file. */
export interface ClassIndex {
  add(loaded: LoadedText): void;
  find(name: string, classText: string): LoadedText | undefined;
}

const DEFINED_NAME =
  /\b(?:class|function)\s+(?!extends\b)([^\s({<]+)|\b([\w$]+)\s*[=:]\s*class\b(?=\s*(?:\{|extends\b))|\bdefault\s+class\b/g;

/** Adding costs nothing but a reference to a text that the engine keeps too: names are indexed at the first search. */
export function createClassIndex(): ClassIndex {
  const unread = new Map<string, LoadedText>();
  const byName = new Map<string, Map<string, LoadedText>>();
  return {
    add: (loaded) => void unread.set(loaded.file, loaded),
    find(name, classText) {
      for (const loaded of unread.values()) {
        for (const [, own, bound] of loaded.text.matchAll(DEFINED_NAME)) {
          const key = (own ?? bound ?? 'default').replace(/^_/, '').replace(/^exports$/, 'default');
          byName.set(key, (byName.get(key) ?? new Map<string, LoadedText>()).set(loaded.file, loaded));
        }
      }
      unread.clear();
      const candidates = [...(byName.get(name.replace(/^_/, ''))?.values() ?? [])];
      return candidates.find((loaded) => [...offsetsOf(classText, loaded)].length > 0);
    },
  };
}
