// Hands the exports of certain files to those who wait for them, such as the boundary for a database driver. Such a
// file is neither parsed nor woven, so this needs no pointcut and no `dependencies`.
import Module = require('node:module');
import url = require('node:url');
import { RUNTIME } from '../source/marks.js';

export interface Tap {
  /** Tested against a file's real path, written with `/`. */
  readonly pattern: RegExp;
  /** Called when such a file has run, perhaps more than once. It must not throw. */
  take(file: string, exports: unknown): void;
}

const taps = new Set<Tap>();
let onChange: (() => void) | undefined;

/** Gives the function that removes it. */
export function addTap(tap: Tap): () => void {
  taps.add(tap);
  onChange?.();
  for (const [file, module] of Object.entries(Module.createRequire(__filename).cache)) {
    if (module?.loaded && isTapped(file, [tap.pattern])) tap.take(file, module.exports);
  }
  return () => void (taps.delete(tap), onChange?.());
}

/** A loader thread must be told the patterns. */
export function whenTapsChange(listener: () => void): void {
  onChange = listener;
}

export function tapPatterns(): RegExp[] {
  return Array.from(taps, ({ pattern }) => pattern);
}

export function isTapped(file: string, patterns: readonly RegExp[]): boolean {
  return patterns.some((pattern) => pattern.test(file.replaceAll('\\', '/')));
}

export function offerToTaps(file: string, exports: unknown): void {
  for (const tap of taps) if (isTapped(file, [tap.pattern])) tap.take(file, exports);
}

/** The code of an ES module that a tap waits for gets a last line, which hands over the module's own exports. */
export function withTap(file: string, code: string, patterns: readonly RegExp[]): string {
  if (!isTapped(file, patterns) || !/(?:^|[;}])\s*export\s*[{*\w]/m.test(code)) return code;
  const [address, name] = [url.pathToFileURL(file).href, file].map((text) => JSON.stringify(text));
  const line = `\n;import*as ${RUNTIME}_self from${address};${RUNTIME}.tap(${name},${RUNTIME}_self);`;
  return code.includes(line) ? code : code + line;
}
