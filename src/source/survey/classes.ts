// Classes and constructor functions.
import type * as Oxc from 'oxc-parser';
import type { FunctionNode } from '../parse.js';
import { functionIn, givenName, keyName } from '../syntax.js';
import { readAssignedFields } from './assigned-fields.js';
import { computedName } from './assignments.js';
import { usesThis } from './self-use.js';
import type { Site } from './survey.js';
import { addClass, addSite, define, type Surveyor, type Target } from './surveyor.js';

type ClassSite = Site & { readonly kind: 'class' };

/** Whether a function is meant for `new`. Constructors are no join points. */
export function isConstructor({ usage }: Surveyor, fn: FunctionNode, name: string): boolean {
  if (fn.type === 'ArrowFunctionExpression' || fn.async || fn.generator) return false;
  const names = [name, fn.id?.name ?? name, name === 'default' ? 'exports' : name];
  const isConstructed = names.some((one) => usage.has(one, 'constructed'));
  const isCapitalised = /^[_$]*\p{Lu}/u.test(name);
  return isConstructed ? isCapitalised || usesThis(fn) : isCapitalised && usesThis(fn);
}

/** Reads a constructor function, which `site` hands over by itself or as a part of its value. */
export function readConstructor(surveyor: Surveyor, fn: FunctionNode, name: string, site: Site): void {
  site.constructs = name;
  addClass(surveyor, name, fn);
  readAssignedFields(surveyor, fn, name, site);
}

export function readClass(surveyor: Surveyor, node: Oxc.Class, target: Target): void {
  const name = classNameOf(surveyor, node, target.path?.at(-1) ?? target.inferredName ?? 'default');
  addClass(surveyor, name, node);
  if (node.id) surveyor.variables.set(node.id.name, [name]);
  if (node.superClass) surveyor.readValue(node.superClass, {});
  const site = addSite(surveyor, { kind: 'class', at: node.body.start + 1, path: [name], definitions: [], later: [] });
  const outerThis = surveyor.variables.get('this') ?? [];
  surveyor.variables.set('this', [name]);
  for (const member of node.body.body) {
    if (member.type === 'StaticBlock') surveyor.readScope(member.body, { prefix: [name], result: {} });
    else if (member.type === 'MethodDefinition') readMethod(surveyor, member, name, site);
    else if (member.type === 'PropertyDefinition') readField(surveyor, member, name, site);
  }
  surveyor.variables.set('this', outerThis);
}

export function pathOfMember(member: { readonly static: boolean }, owner: string, key: string): string[] {
  return member.static ? [owner, key] : [owner, 'prototype', key];
}

/** One with a computed name is left to the weaver, which finds it on the running class. */
function readMethod(surveyor: Surveyor, member: Oxc.MethodDefinition, owner: string, site: ClassSite): void {
  if (member.kind === 'constructor') return readAssignedFields(surveyor, member.value, owner, site);
  const key = keyName(member.key, member.computed);
  if (member.kind !== 'method' || !member.value.body || key === undefined) return;
  const path = pathOfMember(member, owner, key);
  const definition = define(surveyor, member.value, path, { start: member.start });
  if (member.key.type !== 'PrivateIdentifier') return void site.definitions.push(definition);
  site.later.push(definition);
  addSite(surveyor, { kind: 'private', at: member.start, nameEnd: member.key.end, path, definitions: [definition] });
}

function readField(surveyor: Surveyor, member: Oxc.PropertyDefinition, owner: string, site: ClassSite): void {
  const key = keyName(member.key, member.computed);
  const { value } = member;
  if (value && key !== undefined) {
    const instanceOf = member.static ? undefined : site;
    return surveyor.readValue(value, { path: pathOfMember(member, owner, key), inferredName: key, instanceOf });
  }
  // A site would have to name the function, and so evaluate the computed key a second time.
  const fn = value && !member.static && functionIn(value);
  const path = pathOfMember(member, owner, computedName(surveyor, member.key));
  if (fn) site.later.push(define(surveyor, fn, path, { obstacle: 'computed-name' }));
}

/** The name in the source: esbuild keeps it in `__name`, and calls a class that refers to itself `_Name`. */
export function classNameOf({ marks }: Surveyor, node: Oxc.Class, bound: string): string {
  const [first] = node.body.body;
  const statement = first?.type === 'StaticBlock' ? first.body[0] : undefined;
  const given = statement?.type === 'ExpressionStatement' ? givenName(statement.expression) : undefined;
  const name = given ?? node.id?.name ?? bound;
  const plain = /^_(\w+)$/.exec(name)?.[1];
  const isRenamed = plain !== undefined && (bound === plain || marks.hasAlias(plain));
  return marks.nameAsWritten(isRenamed ? plain : name);
}
