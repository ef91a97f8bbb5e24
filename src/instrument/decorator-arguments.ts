// Makes a file show the values that its decorators are called with: `Roles(a, b)` becomes
// `Roles(...$heddle(FILE,SITE,[a, b]))`, which evaluates each argument once and in its turn.
// Node runs no decorator syntax, so these are the calls that tsc, esbuild, SWC and Babel have made of it.
import type * as Oxc from 'oxc-parser';
import { METADATA } from '../source/declarations/outline/compiled-decorators.js';
import { calledName } from '../source/declarations/outline/references.js';
import type { Position } from '../source/functions/visitor.js';
import { isFunction, walk } from '../source/parse.js';
import { chainOf, lastOperandOf, returnedBy } from '../source/syntax.js';
import { tokenAfter } from './bodies.js';
import type { Context } from './context.js';
import { mayDecorate } from './decorator-signs.js';
import { Layer } from './insertions.js';

/** `__decorate`, `_ts_decorate`, `_applyDecs` and their kin. */
const HELPER = /^_\w*(decorate|apply_?decs)/i;
/** `_dec2`, `_list_decorators`, `_classDecs` */
const VARIABLE = /^_\w*dec(s|orators)?(_?\d+)?$/i;

export function addDecoratorArguments(context: Context): void {
  const calls = new Set<Oxc.CallExpression>();
  walk(context.program, (node, parent) => {
    for (const list of decoratorListsIn(node, parent)) collect(list, calls);
    // Most of a file is the bodies of its functions.
    return !isFunction(node) || mayDecorate(context.text, node);
  });
  for (const call of calls) {
    const repeats = mayRepeat(context.syntax.positionOf(call));
    const site = context.call({ kind: 'annotation', at: call.arguments[0]!.start, repeats });
    const range = { start: tokenAfter(context.text, call.callee.end, '(') + 1, end: call.end - 1 };
    context.edit.wrap(range, `...${site},[`, '])', Layer.Operand);
  }
}

/** Taking some other call for a decorator only costs time. */
function decoratorListsIn(node: Oxc.Node, parent: Oxc.Node | undefined): readonly (Oxc.Node | null)[] {
  const isVariable = (one: Oxc.Node): boolean => one.type === 'Identifier' && VARIABLE.test(one.name);
  if (node.type === 'AssignmentExpression') return isVariable(node.left) ? [node.right] : [];
  if (node.type === 'VariableDeclarator') return isVariable(node.id) ? [node.init] : [];
  if (node.type !== 'CallExpression' || !node.arguments.some(({ type }) => type === 'ArrayExpression')) return [];
  const isHelper = HELPER.test(calledName(node)) || isMinifiedHelper(node, parent);
  return isHelper ? node.arguments.filter(({ type }) => type === 'ArrayExpression') : [];
}

/** `r([…], Cart.prototype, "add", null)`, `r([…], Cart, "of", null)` or `Cart = r([…], Cart)`. */
function isMinifiedHelper({ arguments: given }: Oxc.CallExpression, parent: Oxc.Node | undefined): boolean {
  if (given[0]!.type !== 'ArrayExpression' || !given[1] || !chainOf(given[1])) return false;
  return given.length === 4 || (given.length === 2 && parent?.type === 'AssignmentExpression');
}

function collect(expression: Oxc.Node | null | undefined, calls: Set<Oxc.CallExpression>): void {
  const node = expression && lastOperandOf(expression);
  if (node?.type === 'ArrayExpression') for (const element of node.elements) collect(element, calls);
  // Babel puts a parameter's decorator in a function: `function (target, key) { return Body()(target, key, 0) }`.
  if (isFunction(node) && node.body) collect(returnedBy(node.body), calls);
  if (node?.type !== 'CallExpression' || METADATA.has(calledName(node))) return;
  if (node.callee.type === 'CallExpression') return collect(node.callee, calls);
  const [first, second] = node.arguments;
  // `__param(0, Body())`, under any name.
  if (first?.type === 'Literal' && second?.type === 'CallExpression') collect(second, calls);
  // The text tells what a string or a number is.
  const isConstant = node.arguments.every((one) => one.type === 'Literal' && !('regex' in one));
  if (!isConstant && calledName(node) !== 'eval') calls.add(node);
}

/** Whether it stands in a function, other than one that is called at once. */
function mayRepeat({ within }: Position): boolean {
  if (!within) return false;
  const outer = within.parent!.node;
  return outer.type !== 'CallExpression' || outer.callee !== within.node || mayRepeat(within);
}
