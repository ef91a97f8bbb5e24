// What a node refers to. `source/syntax.ts` is strict about that, since the edit writes the names that it finds into the
// code. The outline edits nothing, so these also see through commas, assignments and the dotted names of types.
import type * as Oxc from 'oxc-parser';
import type { FunctionNode } from '../../parse.js';
import { boundFunctionOf, functionIn, inlineArgumentOf, keyName, lastOperandOf, textOf } from '../../syntax.js';

/** The text of any literal, `true` and `null` included. */
export function constantOf(expression: Oxc.Node | null | undefined): string | undefined {
  const node = expression ? lastOperandOf(expression) : undefined;
  return node?.type === 'Literal' ? String(node.value) : textOf(node);
}

/** A member's name as the weaver spells it, unless only running the code would tell. */
export function keyOf(key: Oxc.Node | undefined, computed: boolean): string | undefined {
  return key && keyName(lastOperandOf(key), computed);
}

/** The parts of a dotted name, of a value or of a type. */
export function referenceIn(expression: Oxc.Node): string[] | undefined {
  const node = lastOperandOf(expression);
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'ThisExpression') return ['this'];
  if (node.type === 'AssignmentExpression') return referenceIn(node.right);
  if (node.type !== 'MemberExpression' && node.type !== 'TSQualifiedName') return undefined;
  const isMember = node.type === 'MemberExpression';
  const head = referenceIn(isMember ? node.object : node.left);
  const last = isMember ? keyOf(node.property, node.computed) : node.right.name;
  if (!head || last === undefined) return undefined;
  head.push(last);
  return head;
}

/**
 * The callee's last name, whatever it was imported through: `inherits` for `util.inherits(…)`, and `__decorate` for
 * swc's `__decorate._(…)` or a bundler's `__decorate$1(…)`. Only `Object.assign` and its kin keep their holder.
 */
export function calledName(call: Oxc.CallExpression): string {
  const callee = lastOperandOf(call.callee);
  const path =
    referenceIn(callee) ?? (callee.type === 'MemberExpression' ? referenceIn(callee.property) : undefined) ?? [];
  if (path[0] === 'Object') return path.join('.');
  return (path.findLast((name) => name !== '_') ?? '').replace(/\$?\d+$/, '');
}

/** The function that is written here, also as the `fn` of `asyncHandler(fn)` or `fn.bind(…)`. */
export function inlineFunctionOf(expression: Oxc.Node): FunctionNode | undefined {
  const node = lastOperandOf(expression);
  return functionIn(node) ?? inlineArgumentOf(node)?.fn ?? boundFunctionOf(node);
}
