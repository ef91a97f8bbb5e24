// Finds decorators that are built from others, as in `AdminOnly = applyDecorators(Roles('admin'))`. A method with
// `@AdminOnly` does not have the annotation `Roles`, so a check that goes by that one would pass it over.
import type * as Oxc from 'oxc-parser';
import type { Pointcut } from '../pointcut/syntax.js';
import { attempt } from '../source/attempt.js';
import { calledName } from '../source/declarations/outline/references.js';
import { languageOf, parseSource, walk } from '../source/parse.js';
import type { SourceFile } from '../source/source-file.js';
import { lastNameOf } from '../source/syntax.js';
import { annotationsWantedBy } from './annotations.js';
import type { Message } from './unmatched/unmatched.js';

/** What stands in front of a decorator in source, or of a compiler's list of them. */
const BEFORE_DECORATOR = /(?:@[\w$.]*|\bfunction\s+|\b_\w*dec\w*\s*=\s*[\w$.]*)$/i;
const BEFORE_LIST = /(?:_\w*(?:dec|param)[\w$.]*\)?\s*[(=]\s*|\[\s*)$/i;
const LOOK_BACK = 80;

/** `asked` are the names that advice has asked for. A composed decorator that is itself asked for gets no message. */
export function composedIn(
  sources: readonly SourceFile[],
  pointcuts: readonly Pointcut[],
  asked: readonly string[] = [],
): Message[] {
  const wanted = new Set([...pointcuts.flatMap(annotationsWantedBy), ...asked].filter((name) => /^[\w$]+$/.test(name)));
  if (wanted.size === 0) return [];
  const calls = new RegExp(`(?<![\\w$])(?:${[...wanted].join('|').replaceAll('$', '\\$')})(?![\\w$])\\)?\\s*\\(`, 'g');
  const messages = new Map<string, Message>();
  for (const source of sources) {
    const { text, place } = source;
    // Most files that call it only use it as a decorator, and are spared a parse.
    if (place.dependency !== undefined || [...text.matchAll(calls)].every(({ index }) => isDecoratorAt(text, index)))
      continue;
    for (const [outer, inner] of attempt(() => definitionsIn(source, wanted)) ?? []) {
      if (wanted.has(outer) || messages.has(`${outer} ${inner}`)) continue;
      messages.set(`${outer} ${inner}`, [
        `@${outer} (${place.path}) is built from @${inner}, but a method with @${outer} does not count as having @${inner}`,
        `add || @annotation(${outer}) to the pointcut, and have the advice ask for annotation('${outer}') too`,
      ]);
    }
  }
  return [...messages.values()];
}

/** It goes by the brackets that are open there, so a bracket in a string may cost a parse. */
function isDecoratorAt(text: string, at: number): boolean {
  const before = (offset: number): string => text.slice(Math.max(0, offset - LOOK_BACK), offset);
  if (BEFORE_DECORATOR.test(before(at))) return true;
  // The first bracket may be that of `(0, module.Roles)(…)`.
  const start = at - (/\(0,\s*[\w$.]*$/.exec(before(at))?.[0].length ?? 0);
  for (let [offset, depth] = [start - 1, 0]; offset >= 0; offset--) {
    if (')]}'.includes(text[offset]!)) depth++;
    else if ('([{'.includes(text[offset]!) && depth-- === 0)
      return text[offset] === '[' ? BEFORE_LIST.test(before(offset)) : /param\w*$/i.test(before(offset));
  }
  return false;
}

/** Each function or variable at the top of the file that calls one of the names, with that name. */
function definitionsIn({ file, text }: SourceFile, names: ReadonlySet<string>): [outer: string, inner: string][] {
  const found: [string, string][] = [];
  const search = (outer: string | undefined, body: Oxc.Node | null): void => {
    // Such a name is a compiler's or a minifier's.
    if (outer === undefined || /^_|^..?$/.test(outer) || !body) return;
    let hasClass = false;
    const inner: string[] = [];
    walk(body, (node) => {
      hasClass ||=
        node.type === 'ClassBody' || (node.type === 'CallExpression' && /^_\w*decorate/i.test(calledName(node)));
      if (node.type === 'CallExpression' && names.has(calledName(node))) inner.push(calledName(node));
    });
    // A class that has the decorator is no decorator.
    if (!hasClass) found.push(...inner.map((name): [string, string] => [outer, name]));
  };
  walk(parseSource(text, languageOf(file)).program, (node) => {
    if (node.type === 'FunctionDeclaration') search(node.id?.name, node.body);
    else if (node.type === 'VariableDeclarator') search(lastNameOf(node.id), node.init);
    else if (node.type === 'AssignmentExpression') search(lastNameOf(node.left), node.right);
    else
      return /^(Program|Export\w+Declaration|VariableDeclaration|ExpressionStatement|SequenceExpression)$/.test(
        node.type,
      );
    return false;
  });
  return found;
}
