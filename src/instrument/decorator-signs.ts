import type { Range } from '../source/functions/table.js';

/** The name of a compiler's helper for decorators, or the shape of a minified call of one. */
const SIGN = /_(?:es|ts_|apply)?decorate|_apply_?decs|Reflect\.decorate|\],[\w$]+(?:\.prototype)?,["'`]/i;

/** Whether a part of a text may hold compiled decorators. It errs towards true. */
export function mayDecorate(text: string, { start, end }: Range): boolean {
  return SIGN.test(text.slice(start, end));
}
