// Classes and constructor functions.
import type * as Oxc from 'oxc-parser';
import type { FunctionNode } from '../../parse.js';
import { functionIn, givenName, keyName } from '../../syntax.js';
import type { CompilerMarks } from '../compiler-marks.js';
import { accessorName, CONSTRUCTOR_NAME } from '../table.js';
import type { FunctionSyntax, Syntax } from '../visitor.js';
import { readAssignedFields } from './assigned-fields.js';
import { computedName } from './assignments.js';
import { addClass, define, type Reader, type Target } from './reader.js';

/** Whether a function is meant for `new`. It needs two of three signs: a capital, `this`, and such a use. */
export function isConstructor(syntax: Syntax, fn: FunctionSyntax | undefined, name: string): boolean {
  if (!fn || fn.node.type === 'ArrowFunctionExpression' || fn.node.async || fn.node.generator) return false;
  const names = [name, fn.node.id?.name ?? name, name === 'default' ? 'exports' : name];
  const isCapitalised = /^[_$]*\p{Lu}/u.test(name);
  if (names.some((one) => syntax.nameIs(one, 'constructed'))) return isCapitalised || fn.uses.has('this');
  return isCapitalised && fn.uses.has('this') && !syntax.variableIs(name, 'method');
}

function readConstructor(reader: Reader, fn: FunctionNode, name: string): void {
  define(reader, fn, [name, 'prototype', CONSTRUCTOR_NAME], {}, 'constructor');
  readAssignedFields(reader, fn, name);
}

export function readConstructorFunction(reader: Reader, fn: FunctionNode, name: string): void {
  addClass(reader, name, fn);
  readConstructor(reader, fn, name);
}

export function readClass(reader: Reader, node: Oxc.Class, target: Target): void {
  const name = classNameOf(reader.marks, node, target.path?.at(-1) ?? 'default');
  addClass(reader, name, node);
  if (node.id) reader.variables.set(node.id.name, [name]);
  if (node.superClass) reader.readValue(node.superClass, {});
  const outerThis = reader.variables.get('this') ?? [];
  reader.variables.set('this', [name]);
  for (const member of node.body.body) {
    if (member.type === 'StaticBlock') reader.readScope(member.body, { prefix: [name], result: {} });
    else if (member.type === 'MethodDefinition') readMethod(reader, member, name);
    else if (member.type === 'PropertyDefinition') readField(reader, member, name);
  }
  reader.variables.set('this', outerThis);
}

function pathOfMember(member: { readonly static: boolean }, owner: string, key: string): string[] {
  return member.static ? [owner, key] : [owner, 'prototype', key];
}

/** One with a computed name is named when the running class shows its key. */
function readMethod(reader: Reader, member: Oxc.MethodDefinition, owner: string): void {
  const { kind, value } = member;
  const key = keyName(member.key, member.computed);
  if (!value.body || key === undefined) return;
  if (kind === 'constructor') readConstructor(reader, value, owner);
  else if (kind === 'method') define(reader, value, pathOfMember(member, owner, key));
  else define(reader, value, pathOfMember(member, owner, accessorName(kind, key)), {}, 'accessor');
}

function readField(reader: Reader, member: Oxc.PropertyDefinition, owner: string): void {
  const key = keyName(member.key, member.computed);
  const { value } = member;
  const isField = !member.static;
  if (value && key !== undefined) return reader.readValue(value, { path: pathOfMember(member, owner, key), isField });
  const fn = value && isField && functionIn(value);
  const path = pathOfMember(member, owner, computedName(reader, member.key));
  // A shell would have to give the function its name, and so evaluate the computed key a second time.
  if (fn) define(reader, fn, path, { isField, obstacle: 'computed-name' });
}

/** The name in the source: esbuild keeps it in `__name`, and calls a class that refers to itself `_Name`. */
export function classNameOf(marks: CompilerMarks, node: Oxc.Class, bound: string): string {
  const [first] = node.body.body;
  const statement = first?.type === 'StaticBlock' ? first.body[0] : undefined;
  const given = statement?.type === 'ExpressionStatement' ? givenName(statement.expression) : undefined;
  const name = given ?? node.id?.name ?? bound;
  const plain = /^_(\w+)$/.exec(name)?.[1];
  const isRenamed = plain !== undefined && (bound === plain || marks.hasAlias(plain));
  return marks.nameAsWritten(isRenamed ? plain : name);
}
