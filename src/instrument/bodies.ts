// Finds the places in functions and blocks where statements can go.
import type * as Oxc from 'oxc-parser';
import type { Range } from '../source/functions/table.js';
import type { FunctionNode } from '../source/parse.js';
import { type Edit, Layer } from './insertions.js';

const COMMENT = /\/\*[^]*?\*\/|\/\/.*/y;

/** The offset of the next of these tokens. Only white space, comments, words and punctuation may stand in front of it. */
export function tokenAfter(text: string, from: number, ...tokens: string[]): number {
  let at = from;
  while (at < text.length && !tokens.some((token) => text.startsWith(token, at))) {
    COMMENT.lastIndex = at;
    at += COMMENT.exec(text)?.[0].length ?? 1;
  }
  return at;
}

function isDirective(node: Oxc.Node): node is Oxc.Directive {
  return 'directive' in node && typeof node.directive === 'string';
}

/** The directives at the start of a body. */
export function directivesIn(statements: readonly Oxc.Node[]): Oxc.Directive[] {
  const directives: Oxc.Directive[] = [];
  for (const statement of statements) {
    if (!isDirective(statement)) break;
    directives.push(statement);
  }
  return directives;
}

export interface Bodies {
  /** The statements of a block or the program, after its directives. Text put at its start must begin with `;`. */
  ofBlock(block: Oxc.Node & { readonly body: readonly Oxc.Node[] }): Range;
  /** The same for a function. An arrow function's expression becomes a block that returns it. */
  ofFunction(fn: FunctionNode): Range;
}

export function createBodies(text: string, edit: Edit): Bodies {
  const converted = new Map<FunctionNode, Range>();

  const ofBlock: Bodies['ofBlock'] = (block) => {
    const afterDirectives = directivesIn(block.body).at(-1)?.end;
    if (block.type === 'Program') return { start: afterDirectives ?? block.body[0]!.start, end: text.length };
    return { start: afterDirectives ?? tokenAfter(text, block.start, '{') + 1, end: block.end - 1 };
  };

  function convert(fn: FunctionNode): Range {
    const head = fn.returnType ?? fn.params.at(-1) ?? fn.typeParameters;
    const range = { start: tokenAfter(text, head?.end ?? fn.start, '=>') + 2, end: fn.end };
    edit.wrap(range, '{', '}', Layer.Braces);
    edit.wrap(range, ';return(', ')', Layer.Return);
    converted.set(fn, range);
    return range;
  }

  return {
    ofBlock,
    ofFunction: (fn) => (fn.body!.type === 'BlockStatement' ? ofBlock(fn.body!) : (converted.get(fn) ?? convert(fn))),
  };
}
