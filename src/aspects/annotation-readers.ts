// Noting the values of decorators slows the start of an app, so it is left out where no entry can ask for them.
import type { Entry } from '../config/entry.js';
import { readText } from '../system/intrinsics.js';

const ASKS = /(?<!@)annotation\b/i;
/** An aspect may hand its join point to any module that it loads. */
const LOADS_MORE = /\b(?:(?:require|import)\s*\(|(?:from|import)(?=\s*["']))(?!\s*["'](?:heddle["']|node:))/;

/** It errs towards true. `files` are those of the aspects' modules. */
export function mayReadAnnotations(entries: readonly Entry[], files: readonly string[]): boolean {
  const mayAsk = ({ inject, options }: Entry): boolean =>
    Object.keys(inject).length > 0 ||
    options.annotation !== undefined ||
    [options.when, options.key].some((text) => typeof text === 'string' && ASKS.test(text));
  return (
    entries.some(mayAsk) || files.some((file) => [ASKS, LOADS_MORE].some((sign) => sign.test(readText(file) ?? '')))
  );
}
