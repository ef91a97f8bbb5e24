// The members of classes, interfaces and object literals.
import type * as Oxc from 'oxc-parser';
import { DEFINES_FIELD } from '../../compiler-names.js';
import { accessorName } from '../../functions/table.js';
import { type FunctionNode, isFunction, walk } from '../../parse.js';
import { bare } from '../../syntax.js';
import { type Entity, innerScope, type Scope, settle, slotOf } from './entity.js';
import { readFunction, withTypeParameters } from './functions.js';
import { applyDoc } from './jsdoc-meaning.js';
import {
  annotate,
  assign,
  type Binding,
  decoratorOf,
  type Reader,
  register,
  tokenAfter,
  writtenType,
} from './reader.js';
import { calledName, inlineFunctionOf, keyOf } from './references.js';

function memberOf(holder: Entity, name: string | undefined): Entity {
  return name === undefined ? { name: '', scope: holder.scope } : slotOf(holder, name);
}

/** The scope of a type's members, where `this` is the type. */
function scopeOfType(
  reader: Reader,
  node: Oxc.Class | Oxc.TSInterfaceDeclaration,
  outer: Scope,
  binding: Binding,
): Scope {
  const scope = innerScope(withTypeParameters(reader, node.typeParameters, binding.doc, outer));
  scope.names.set('this', binding.entity);
  const heritage = node.type === 'TSInterfaceDeclaration' ? node.extends : (node.implements ?? []);
  for (const one of heritage) (binding.entity.interfaces ??= []).push(writtenType(reader, one, scope)!);
  return scope;
}

export function readClass(reader: Reader, node: Oxc.Class, outer: Scope, binding: Binding): void {
  const { entity } = binding;
  reader.seen.add(node);
  entity.kind = 'class';
  if (node.id) register(reader, (entity.name = node.id.name), entity);
  annotate(
    entity,
    node.decorators.flatMap((one) => decoratorOf(reader, one, outer)),
  );
  if (node.superClass) entity.superclass = reader.evaluate(node.superClass, outer);
  const scope = scopeOfType(reader, node, outer, binding);
  if (node.id) scope.names.set(node.id.name, entity);
  const prototype = slotOf(entity, 'prototype');
  // Static blocks hold compiled decorators, which name members that come later.
  const blocks: Oxc.StaticBlock[] = [];
  for (const member of node.body.body) {
    if (member.type === 'StaticBlock') blocks.push(member);
    else if (member.type !== 'TSIndexSignature')
      readClassMember(reader, member, scope, member.static ? entity : prototype);
    if ('kind' in member && member.kind === 'constructor') readAssignedFields(reader, member.value, scope, entity);
  }
  for (const block of blocks) reader.run(block.body, innerScope(scope));
}

type ClassMember = Oxc.MethodDefinition | Oxc.PropertyDefinition | Oxc.AccessorProperty;

/** An accessor has its name in the table of functions. That of `get #x` is `get x`'s too, so only its place finds it. */
function nameOfMember(node: ClassMember): string | undefined {
  const key = keyOf(node.key, node.computed);
  if (!('kind' in node) || (node.kind !== 'get' && node.kind !== 'set')) return key;
  return key === undefined || node.key.type === 'PrivateIdentifier' ? undefined : accessorName(node.kind, key);
}

function readClassMember(reader: Reader, node: ClassMember, scope: Scope, holder: Entity): void {
  if (node.computed) reader.evaluate(node.key, scope);
  const entity = memberOf(holder, nameOfMember(node));
  const doc = reader.docs.at(node.start, ...node.decorators.map((one) => tokenAfter(reader, one)));
  const type = 'kind' in node ? undefined : node.typeAnnotation?.typeAnnotation;
  const binding = { entity, doc, type };
  if (node.accessibility) entity.visibility = node.accessibility;
  if (node.key.type === 'PrivateIdentifier') entity.visibility = 'private';
  applyDoc(entity, doc, scope);
  annotate(
    entity,
    node.decorators.flatMap((one) => decoratorOf(reader, one, scope)),
  );
  if ('kind' in node) return readFunction(reader, node.value, scope, binding, node.start);
  if (!node.value) return readDeclaredShape(reader, type, scope, binding);
  if (node.static) return readProperty(reader, node.value, scope, holder, binding);
  const inline = inlineFunctionOf(node.value);
  if (inline) readFunction(reader, inline, scope, binding);
}

/** `this.name = () => …` in a constructor, which is also what compilers make of a field. */
export function readAssignedFields(reader: Reader, { body }: FunctionNode, scope: Scope, owner: Entity): void {
  if (!body) return;
  const define = (target: Oxc.Node, name: string | undefined, value: Oxc.Node, node: Oxc.Node): void => {
    const inline = bare(target).type === 'ThisExpression' && inlineFunctionOf(value);
    if (!inline || name === undefined) return;
    const entity = slotOf(slotOf(owner, 'prototype'), name);
    const doc = reader.docs.at(node.start);
    applyDoc(entity, doc, scope);
    readFunction(reader, inline, scope, { entity, doc });
  };
  walk(body, (node) => {
    if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression') {
      define(node.left.object, keyOf(node.left.property, node.left.computed), node.right, node);
    } else if (node.type === 'CallExpression' && node.arguments.length === 3 && DEFINES_FIELD.test(calledName(node))) {
      define(node.arguments[0]!, keyOf(node.arguments[1], true), node.arguments[2]!, node);
    }
    return !isFunction(node) && node.type !== 'ClassBody';
  });
}

export function readInterface(reader: Reader, node: Oxc.TSInterfaceDeclaration, outer: Scope, binding: Binding): void {
  binding.entity.kind = binding.entity.kind === 'class' ? 'class' : 'interface';
  readSignatures(
    reader,
    node.body.body,
    scopeOfType(reader, node, outer, binding),
    slotOf(binding.entity, 'prototype'),
  );
}

export function readSignatures(reader: Reader, nodes: readonly Oxc.TSSignature[], scope: Scope, holder: Entity): void {
  for (const node of nodes) {
    if (node.type !== 'TSPropertySignature' && (node.type !== 'TSMethodSignature' || node.kind !== 'method')) continue;
    const entity = memberOf(holder, keyOf(node.key, node.computed));
    const binding = { entity, doc: reader.docs.at(node.start) };
    applyDoc(entity, binding.doc, scope);
    if (node.type === 'TSMethodSignature') readFunction(reader, node, scope, binding);
    else {
      if (node.typeAnnotation?.typeAnnotation.type === 'TSTypeLiteral') nameAsNested(reader, holder, entity);
      readDeclaredShape(reader, node.typeAnnotation?.typeAnnotation, scope, binding);
    }
  }
}

/** Reads the function or object that a variable or property is declared to be. */
export function readDeclaredShape(reader: Reader, type: Oxc.TSType | undefined, scope: Scope, binding: Binding): void {
  if (type?.type === 'TSFunctionType') readFunction(reader, type, scope, binding);
  else if (type?.type === 'TSUnionType') for (const one of type.types) readDeclaredShape(reader, one, scope, binding);
  else if (type?.type === 'TSTypeLiteral') {
    binding.entity.kind ??= 'object';
    readSignatures(reader, type.members, scope, binding.entity);
  }
}

export function readObject(reader: Reader, node: Oxc.ObjectExpression, scope: Scope, object: Entity): void {
  object.kind ??= 'object';
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      const spread = reader.evaluate(property.argument, scope);
      if (spread) (object.spreads ??= []).push(spread);
    } else if (property.kind === 'init') {
      const key = keyOf(property.key, property.computed);
      if (!property.method && bare(property.value).type === 'Literal') continue;
      const binding = { entity: memberOf(object, key), doc: reader.docs.at(property.start) };
      applyDoc(binding.entity, binding.doc, scope);
      if (property.method && isFunction(property.value))
        readFunction(reader, property.value, scope, binding, property.start);
      else readProperty(reader, property.value, scope, object, binding);
    }
  }
}

/** Assigns an expression to a property of `holder`. */
function readProperty(reader: Reader, node: Oxc.Node, scope: Scope, holder: Entity, binding: Binding): void {
  if (bare(node).type === 'ObjectExpression') nameAsNested(reader, holder, binding.entity);
  assign(binding.entity, reader.evaluate(node, scope, binding));
}

/** An object inside `resolvers` is `resolvers$Query`; one inside the module keeps its own name. */
export function nameAsNested(reader: Reader, holder: Entity, entity: Entity): void {
  if (entity.name === 'prototype' || entity.kind === 'object') return;
  const { exports } = reader.outline;
  if (holder === exports || holder === settle(exports)) register(reader, entity.name, entity);
  if (holder !== exports) register(reader, (entity.name = `${holder.name}$${entity.name}`), entity);
}
