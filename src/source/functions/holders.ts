// What takes the value of a function or class, and the name that this gives it.
import type * as Oxc from 'oxc-parser';
import { bare, calleeName, keyName, lastNameOf, loweredFunctionIn } from '../syntax.js';
import type { Position } from './visitor.js';

export type Keyed = Oxc.ObjectProperty | Oxc.MethodDefinition | Oxc.PropertyDefinition;

/** The whole expression that is the function or class: with its casts, and with esbuild's `__name(…)`. */
export function expressionOf(at: Position): Position {
  const parent = at.parent!;
  const isSame = bare(parent.node) !== parent.node || isNamedBy(parent.node, at.node);
  return isSame ? expressionOf(parent) : at;
}

function isNamedBy(call: Oxc.Node, node: Oxc.Node): boolean {
  return call.type === 'CallExpression' && call.arguments[0] === node && calleeName(call) === '__name';
}

/** The outermost expression whose value may be this one, as `a ?? fn` may be `fn`. */
export function valueOf(start: Position): Position {
  const call = start.within?.parent;
  let at = expressionOf(call && loweredFunctionIn(call.node) === start.node ? call : start);
  while (passesOn(at.parent!.node, at.node)) at = expressionOf(at.parent!);
  return at;
}

function passesOn(parent: Oxc.Node, node: Oxc.Node): boolean {
  if (parent.type === 'SequenceExpression') return parent.expressions.at(-1) === node;
  return parent.type === 'LogicalExpression' || (parent.type === 'ConditionalExpression' && parent.test !== node);
}

/** The property, method or field whose value a node is. */
export function memberOf({ node, parent }: Position): Keyed | undefined {
  const member = parent!.node;
  return 'key' in member && 'value' in member && member.value === node ? (member as Keyed) : undefined;
}

/** Whether a function is written as `name() {}`, so that its text begins in front of its node. */
export function isShorthand(member: Keyed | undefined): boolean {
  return (
    member?.type === 'MethodDefinition' || (member?.type === 'Property' && (member.method || member.kind !== 'init'))
  );
}

/** The variable, property or key that a value is put in. */
export function destinationOf(value: Position): Oxc.Node | undefined {
  const parent = value.parent!.node;
  if (parent.type === 'VariableDeclarator') return parent.id;
  const isAssigned = parent.type === 'AssignmentExpression' || parent.type === 'AssignmentPattern';
  return isAssigned ? (parent.right === value.node ? bare(parent.left) : undefined) : memberOf(value)?.key;
}

/** The name of that destination, where the source shows one. */
export function nameGivenTo(value: Position): string | undefined {
  const member = memberOf(value);
  if (member) return keyName(member.key, member.computed);
  const destination = destinationOf(value);
  const name = destination && lastNameOf(destination);
  return name === '[]' || name === 'exports' ? undefined : name;
}

/** The name that the language gives to an anonymous function here. A member's computed key gives none that is known. */
export function inferredNameOf(expression: Position): string | undefined {
  const parent = expression.parent!.node;
  if (parent.type === 'ExportDefaultDeclaration') return 'default';
  const member = memberOf(expression);
  if (member) return setsPrototype(member) ? undefined : keyName(member.key, member.computed);
  const destination = destinationOf(expression);
  if (destination?.type !== 'Identifier') return undefined;
  if (parent.type !== 'AssignmentExpression') return destination.name;
  // In `(name) = () => {}` and `name += () => {}` the function stays anonymous.
  return destination.start === parent.start && /^(\|\||&&|\?\?)?=$/.test(parent.operator)
    ? destination.name
    : undefined;
}

export function setsPrototype(member: Keyed): boolean {
  const isPlain = member.type === 'Property' && !member.computed && !isShorthand(member);
  return isPlain && keyName(member.key, false) === '__proto__';
}
