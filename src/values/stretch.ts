/** Where a secret stands in a text. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
  /** The quote that the stretch begins with, which is put around its mask. */
  readonly quote?: string;
}

/** Calls `visit` with each match of a global pattern. It may move `lastIndex` on. */
export function forEachMatch(pattern: RegExp, text: string, visit: (match: RegExpExecArray) => void): void {
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) visit(match);
}

/** What a sticky pattern matches at that index. */
export function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}
