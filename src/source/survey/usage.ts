// How a file uses its names. Scopes are ignored, so each answer errs towards caution.
import type * as Oxc from 'oxc-parser';
import { walk } from '../parse.js';
import { calleeName, chainOf, type FunctionNode, isCompilerHelper, isFunction, namesIn } from './nodes.js';

export interface Usage {
  readonly assigned: ReadonlySet<string>;
  /** Used with `new`, `extends` or `instanceof`, or for its `prototype`. */
  readonly constructed: ReadonlySet<string>;
  /** Given to a call or put in a list. */
  readonly passed: ReadonlySet<string>;
  /** Variables that are assigned to `module.exports`. */
  readonly exportedWhole: ReadonlySet<string>;
  readonly classes: readonly Oxc.Class[];
}

export function usageOf(program: Oxc.Program): Usage {
  const [assigned, constructed, passed, exportedWhole] = [1, 2, 3, 4].map(() => new Set<string>()) as [
    Set<string>,
    Set<string>,
    Set<string>,
    Set<string>,
  ];
  const classes: Oxc.Class[] = [];
  const note = (names: Set<string>, node: Oxc.Node | null): void => {
    const name = node && chainOf(node)?.at(-1);
    if (name) names.add(name);
  };
  walk(program, (node) => {
    switch (node.type) {
      case 'AssignmentExpression':
        if (node.right.type === 'Identifier' && chainOf(node.left)?.join('.') === 'module.exports') {
          exportedWhole.add(node.right.name);
        }
        return namesIn(node.left).forEach((name) => assigned.add(name));
      case 'ForInStatement':
      case 'ForOfStatement':
        return namesIn(node.left).forEach((name) => assigned.add(name));
      case 'UpdateExpression':
        return namesIn(node.argument).forEach((name) => assigned.add(name));
      case 'NewExpression':
        return note(constructed, node.callee);
      case 'BinaryExpression':
        return node.operator === 'instanceof' ? note(constructed, node.right) : undefined;
      case 'MemberExpression':
        if (node.property.type !== 'Identifier') return;
        if (node.property.name === 'bind') note(passed, node.object);
        return node.property.name === 'prototype' ? note(constructed, node.object) : undefined;
      case 'CallExpression':
        if (node.callee.type === 'Identifier' && isCompilerHelper(node.callee.name)) return;
        return node.arguments.forEach((argument) => note(passed, argument));
      case 'ArrayExpression':
        return node.elements.forEach((element) => note(passed, element));
      case 'ClassDeclaration':
      case 'ClassExpression':
        classes.push(node);
        return note(constructed, node.superClass);
      default:
        return;
    }
  });
  return { assigned, constructed, passed, exportedWhole, classes };
}

export function usesThis(fn: FunctionNode): boolean {
  let found = false;
  walk(fn, (node) => {
    found ||= node.type === 'ThisExpression';
    if (found || node.type === 'ClassBody') return false;
    return node === fn || node.type === 'ArrowFunctionExpression' || !isFunction(node);
  });
  return found;
}

/** How a named function expression uses that name, which always means the function as written. */
export function selfUseOf(fn: FunctionNode, text: string): 'value' | 'call' | undefined {
  if (fn.type !== 'FunctionExpression' || !fn.id || !text.slice(fn.id.end, fn.end).includes(fn.id.name))
    return undefined;
  const { id } = fn;
  const callees = new Set<Oxc.Node>();
  let use: 'value' | 'call' | undefined;
  walk(fn, (node, parent) => {
    if (isFunction(node) && hides(node, id.name, node === fn)) return false;
    if (node.type === 'CallExpression') {
      const isIndirect = calleeName(node) === `${id.name}.call` || calleeName(node) === `${id.name}.apply`;
      callees.add(isIndirect ? (node.callee as Oxc.MemberExpression).object : node.callee);
    }
    if (node.type === 'Identifier' && node.name === id.name && node !== id && !isLabel(node, parent!)) {
      use = callees.has(node) ? (use ?? 'call') : 'value';
    }
    return true;
  });
  return use;
}

/** Whether a function's parameters or first-level variables give the name another meaning. */
function hides(fn: FunctionNode, name: string, isOutermost: boolean): boolean {
  const statements = fn.body?.type === 'BlockStatement' ? fn.body.body : [];
  const variables = statements.flatMap((one) => (one.type === 'VariableDeclaration' ? one.declarations : []));
  const declared = [...fn.params, ...variables.map((one) => one.id), isOutermost ? null : fn.id].flatMap(namesIn);
  return declared.includes(name);
}

function isLabel(node: Oxc.Node, parent: Oxc.Node): boolean {
  if (parent.type === 'MemberExpression') return parent.property === node && !parent.computed;
  return 'key' in parent && parent.key === node && !('computed' in parent && parent.computed);
}
