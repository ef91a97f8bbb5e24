// What a function does with its own `this` and its own name.
import type * as Oxc from 'oxc-parser';
import { type FunctionNode, isFunction, walk } from '../parse.js';
import { chainOf } from '../syntax.js';
import { roleOf } from './usage.js';
import { namesIn } from './variables.js';

export function usesThis(fn: FunctionNode): boolean {
  let found = false;
  walk(fn, (node) => {
    found ||= node.type === 'ThisExpression';
    if (found || node.type === 'ClassBody') return false;
    return node === fn || node.type === 'ArrowFunctionExpression' || !isFunction(node);
  });
  return found;
}

/** How a function refers to itself as written, past any wrapper: by its expression's name, or `arguments.callee`. */
export function selfUseOf(fn: FunctionNode, text: string): 'value' | 'call' | undefined {
  const name = fn.type === 'FunctionExpression' ? fn.id?.name : undefined;
  const body = text.slice(fn.id?.end ?? fn.start, fn.end);
  if (!body.includes('arguments.callee') && (name === undefined || !body.includes(name))) return undefined;
  let use: 'value' | 'call' | undefined;
  walk(fn, (node, parent) => {
    if (name !== undefined && isFunction(node) && hides(node, name, node === fn)) return false;
    const isSelf = node.type === 'Identifier' ? node.name === name : chainOf(node)?.join('.') === 'arguments.callee';
    const role = isSelf ? roleOf(node, parent!) : undefined;
    if (role) use = role === 'called' ? (use ?? 'call') : 'value';
    return true;
  });
  return use;
}

/** Whether a function's parameters or first-level declarations give the name another meaning. */
function hides(fn: FunctionNode, name: string, isOutermost: boolean): boolean {
  const statements = fn.body?.type === 'BlockStatement' ? fn.body.body : [];
  const declared = statements.flatMap((one): (Oxc.Node | null)[] => {
    if (one.type === 'FunctionDeclaration') return [one.id];
    return one.type === 'VariableDeclaration' ? one.declarations.map(({ id }) => id) : [];
  });
  return [...fn.params, ...declared, isOutermost ? null : fn.id].flatMap(namesIn).includes(name);
}
