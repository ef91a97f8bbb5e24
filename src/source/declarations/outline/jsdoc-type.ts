import { detached, type Scope, type WrittenType } from './entity.js';
import { closingOf } from './jsdoc.js';

/** Node never parses a comment, so nothing else bounds the nesting that the native parser would meet. */
const MAX_TYPE_LENGTH = 2000;

/** Rewrites a JSDoc type in TypeScript's syntax. The dots of `...X` are dropped. */
export function jsdocType(written: string | undefined, scope: Scope): WrittenType | undefined {
  if (!written) return undefined;
  if (written.length > MAX_TYPE_LENGTH) return { text: 'any', scope };
  const text = withoutClosureFunctions(written.trim())
    .replace(/^\.\.\.|=$/g, '')
    .replace(/\bmodule:[\w/@.-]*[~./]/g, '')
    .replaceAll('.<', '<')
    .replace(/(?<=^|[<(,|:]\s*)[*?](?=\s*(?:$|[>),|}[]))/g, 'any')
    .replace(/(?<=^|[<(,|:]\s*)[?!](?=[\p{L}_$({])|(?<=[\p{L}\d>\]])[?!](?=$|[>),|])/gu, '')
    .replace(/\bfunction\b/g, 'Function')
    .replace(/^(?:array|promise)\b/, (name) => name[0]!.toUpperCase() + name.slice(1));
  return { text: detached(text || 'any'), scope };
}

/** Replaces each `function(A): B` by `Function`. */
function withoutClosureFunctions(text: string): string {
  const start = /\bfunction\s*\(/.exec(text);
  const close = start ? closingOf(text, start.index + start[0].length - 1, '(', ')') : -1;
  if (!start || close < 0) return text;
  let end = close + 1;
  if (/^\s*:/.test(text.slice(end))) {
    for (let depth = 0; end < text.length && (depth > 0 || !',|=>)]}'.includes(text[end]!)); end++) {
      if ('<([{'.includes(text[end]!)) depth++;
      else if ('>)]}'.includes(text[end]!)) depth--;
    }
  }
  return `${text.slice(0, start.index)}Function${withoutClosureFunctions(text.slice(end))}`;
}
