// Questions about single nodes of a syntax tree.
import type * as Oxc from 'oxc-parser';
import { type FunctionNode, isFunction, parseSource } from '../../parse.js';
import { attempt } from '../attempt.js';

export { type FunctionNode, isFunction };

/** Looks through casts and `(0, f)`. */
export function bare(node: Oxc.Node): Oxc.Node {
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TSInstantiationExpression':
    case 'ChainExpression':
      return bare(node.expression);
    case 'SequenceExpression':
      return node.expressions.length === 2 && node.expressions[0]!.type === 'Literal'
        ? bare(node.expressions[1]!)
        : node;
    default:
      return node;
  }
}

export function stringOf(node: Oxc.Node | null | undefined): string | undefined {
  if (node?.type === 'Literal') return String(node.value);
  if (node?.type === 'SequenceExpression') return stringOf(node.expressions.at(-1));
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

/** A member's name as the weaver spells it, unless only running the code would tell. */
export function keyOf(key: Oxc.Node | undefined, computed: boolean): string | undefined {
  if (key?.type === 'PrivateIdentifier') return `#${key.name}`;
  if (key?.type === 'Identifier') return computed ? undefined : key.name;
  const path = key?.type === 'MemberExpression' ? pathOf(key) : undefined;
  return path?.[0] === 'Symbol' ? `[${path.join('.')}]` : stringOf(key);
}

/** The parts of a dotted name. */
export function pathOf(wrapped: Oxc.Node): string[] | undefined {
  const node = bare(wrapped);
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'ThisExpression') return ['this'];
  if (node.type === 'AssignmentExpression') return pathOf(node.right);
  if (node.type !== 'MemberExpression' && node.type !== 'TSQualifiedName') return undefined;
  const isMember = node.type === 'MemberExpression';
  const head = pathOf(isMember ? node.object : node.left);
  const last = isMember ? keyOf(node.property, node.computed) : node.right.name;
  return head && last !== undefined ? [...head, last] : undefined;
}

/** `__decorate` for `tslib_1.__decorate(…)`, for swc's `__decorate._(…)`, and for a bundler's `__decorate$1(…)`. */
export function calleeNameOf(call: Oxc.CallExpression): string {
  const callee = bare(call.callee);
  const path = pathOf(callee) ?? (callee.type === 'MemberExpression' ? pathOf(callee.property) : undefined) ?? [];
  if (path[0] === 'Object') return path.join('.');
  return (path.findLast((name) => name !== '_') ?? '').replace(/\$?\d+$/, '');
}

export function propertyNamed(object: Oxc.Node | undefined, name: string): Oxc.Node | undefined {
  if (object?.type !== 'ObjectExpression') return undefined;
  const found = object.properties.find((one) => one.type === 'Property' && keyOf(one.key, one.computed) === name);
  return found?.type === 'Property' ? found.value : undefined;
}

/** What a function of one expression, or of one `return`, gives. */
export function soleResultOf(node: Oxc.Node | undefined): Oxc.Node | undefined {
  if (!isFunction(node) || !node.body) return undefined;
  if (node.body.type !== 'BlockStatement') return node.body;
  const [first] = node.body.body;
  return first?.type === 'ReturnStatement' ? (first.argument ?? undefined) : undefined;
}

/** The function that is written here, or given to the wrappers that are called here. */
export function inlineFunctionOf(wrapped: Oxc.Node): FunctionNode | undefined {
  const node = bare(wrapped);
  if (isFunction(node)) return node;
  if (node.type === 'SequenceExpression') return inlineFunctionOf(node.expressions.at(-1)!);
  if (node.type !== 'CallExpression') return undefined;
  const callee = bare(node.callee);
  if (callee.type === 'MemberExpression' && keyOf(callee.property, callee.computed) === 'bind') {
    return inlineFunctionOf(callee.object);
  }
  return node.arguments.map(bare).find(isFunction) ?? node.arguments.map(inlineFunctionOf).find(Boolean);
}

/** Parses a type. The node's offsets count in the `text` that comes with it. */
export function parseType(written: string): { node: Oxc.TSType; text: string } | undefined {
  // A return type is the one place that takes every form, predicates included.
  const text = `declare function f(): ${written}\n`;
  const statement = attempt(() => parseSource(text, 'ts').program.body[0]);
  const node = statement?.type === 'TSDeclareFunction' ? statement.returnType?.typeAnnotation : undefined;
  return node && { node, text };
}
