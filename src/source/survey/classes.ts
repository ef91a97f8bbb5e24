// Classes and constructor functions.
import type * as Oxc from 'oxc-parser';
import { calleeName, chainOf, type FunctionNode, givenName, keyName, textOf, writtenName } from './nodes.js';
import type { Path, Site } from './survey.js';
import { addSite, define, type Surveyor, type Target } from './surveyor.js';
import { usesThis } from './usage.js';

/** Whether a function is meant for `new`. Constructors are no join points. */
export function isConstructor({ usage }: Surveyor, fn: FunctionNode, name: string): boolean {
  if (fn.type === 'ArrowFunctionExpression' || fn.async || fn.generator) return false;
  const isConstructed = usage.constructed.has(name) || (name === 'default' && usage.constructed.has('exports'));
  const isCapitalised = /^[_$]*\p{Lu}/u.test(name);
  return isConstructed ? isCapitalised || usesThis(fn) : isCapitalised && usesThis(fn);
}

/** Reads a constructor function, which `site` hands over by itself or as a part of its value. */
export function readConstructor(surveyor: Surveyor, fn: FunctionNode, name: string, site: Site): void {
  site.constructs = name;
  surveyor.classes.push({ name, start: fn.start, end: fn.end });
  readAssignedFields(surveyor, fn, [name, 'prototype'], site);
}

export function readClass(surveyor: Surveyor, node: Oxc.Class, target: Target): Path {
  const name = classNameOf(surveyor, node, target);
  surveyor.classes.push({ name, start: node.start, end: node.end });
  if (node.id) surveyor.variables.set(node.id.name, [name]);
  if (node.superClass) surveyor.readValue(node.superClass, {});
  const site = addSite(surveyor, { kind: 'class', at: node.body.start + 1, path: [name], definitions: [], later: [] });
  const outerThis = surveyor.variables.get('this') ?? [];
  surveyor.variables.set('this', [name]);
  for (const member of node.body.body) readMember(surveyor, member, name, site);
  surveyor.variables.set('this', outerThis);
  return [name];
}

function readMember(surveyor: Surveyor, member: Oxc.ClassElement, owner: string, site: Site & { kind: 'class' }): void {
  if (member.type === 'StaticBlock') return surveyor.readScope(member.body, { prefix: [owner], result: {} });
  if (member.type !== 'MethodDefinition' && member.type !== 'PropertyDefinition') return;
  const key = keyName(member.key, member.computed);
  if (key === undefined || !member.value) return;
  const holder = member.static ? [owner] : [owner, 'prototype'];
  const path = [...holder, key];
  if (!('kind' in member)) {
    return surveyor.readValue(member.value, { path, inferredName: key, instanceOf: member.static ? undefined : site });
  }
  if (member.kind === 'constructor') return readAssignedFields(surveyor, member.value, holder, site);
  if (member.kind !== 'method' || !member.value.body) return;
  const definition = define(surveyor, member.value, path, { start: member.start });
  if (member.key.type !== 'PrivateIdentifier') return void site.definitions.push(definition);
  site.later.push(definition);
  addSite(surveyor, { kind: 'private', at: member.start, nameEnd: member.key.end, path, definitions: [definition] });
}

/** `this.name = () => …` in a constructor, which is also what compilers make of a field. */
function readAssignedFields(surveyor: Surveyor, fn: FunctionNode, holder: Path, site: Site): void {
  const statements = fn.body?.type === 'BlockStatement' ? fn.body.body : [];
  const expressions = statements.flatMap((one) => (one.type === 'ExpressionStatement' ? [one.expression] : []));
  for (const node of expressions.flatMap((one) => (one.type === 'SequenceExpression' ? one.expressions : [one]))) {
    if (node.type === 'AssignmentExpression' && node.operator === '=') {
      const [root, key, more] = chainOf(node.left) ?? [];
      if ((root !== 'this' && root !== '_this') || key === undefined || more !== undefined) continue;
      const assignment = { start: node.start, end: node.end, root, keys: [key] };
      surveyor.readValue(node.right, { path: [...holder, key], assignment, instanceOf: site });
    } else if (
      node.type === 'CallExpression' &&
      /^(__publicField|_define_?[pP]roperty)$/.test(calleeName(node) ?? '')
    ) {
      const [instance, key, value] = node.arguments;
      if (instance?.type !== 'ThisExpression' || textOf(key) === undefined || !value) continue;
      surveyor.readValue(value, { path: [...holder, textOf(key)!], instanceOf: site });
    }
  }
}

/** A class in a function has no site: it is woven only if a value that the file hands over leads to it. */
export function readNestedClass(surveyor: Surveyor, node: Oxc.Class): void {
  const name = node.id?.name;
  if (name === undefined) return;
  surveyor.classes.push({ name, start: node.start, end: node.end });
  for (const member of node.body.body) {
    if (member.type !== 'MethodDefinition' || member.kind !== 'method' || !member.value.body) continue;
    const key = keyName(member.key, member.computed);
    if (key === undefined) continue;
    const path = member.static ? [name, key] : [name, 'prototype', key];
    define(surveyor, member.value, path, { start: member.start, obstacle: 'nested-class' });
  }
}

/** The name in the source: esbuild keeps it in `__name`, and calls a class that refers to itself `_Name`. */
function classNameOf({ text }: Surveyor, node: Oxc.Class, { path, inferredName }: Target): string {
  const [first] = node.body.body;
  const statement = first?.type === 'StaticBlock' ? first.body[0] : undefined;
  const given = statement?.type === 'ExpressionStatement' ? givenName(statement.expression) : undefined;
  const bound = path?.at(-1) ?? inferredName ?? 'default';
  const name = given ?? node.id?.name ?? bound;
  const plain = /^_(\w+)$/.exec(name)?.[1];
  const isRenamed = plain !== undefined && (bound === plain || new RegExp(`\\b${plain}\\s*=\\s*${name}\\b`).test(text));
  return writtenName(isRenamed ? plain : name);
}
