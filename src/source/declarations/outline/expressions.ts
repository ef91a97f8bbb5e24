import type * as Oxc from 'oxc-parser';
import { bare } from '../../syntax.js';
import { evaluateCall } from './defining-calls.js';
import { type Entity, isDefined, linkTo, lookUp, propertyOf, type Scope, settle, slotOf } from './entity.js';
import { readFunction } from './functions.js';
import { applyDoc } from './jsdoc-meaning.js';
import type { Doc } from './jsdoc.js';
import { nameAsNested, readAssignedFields, readClass, readObject } from './members.js';
import { assign, type Binding, declare, type Reader, register } from './reader.js';
import { inlineFunctionOf, keyOf, referenceIn } from './references.js';

export function evaluate(reader: Reader, expression: Oxc.Node, scope: Scope, binding?: Binding): Entity | undefined {
  const node = bare(expression);
  switch (node.type) {
    case 'Identifier':
      if (node.name === 'undefined') return undefined;
      return (
        lookUp(scope, node.name) ?? (node.name === 'exports' ? reader.outline.exports : linkTo(scope, [node.name]))
      );
    case 'ThisExpression':
      return lookUp(scope, 'this') ?? reader.outline.exports;
    case 'MemberExpression':
      return evaluateMember(reader, node, scope);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression': {
      const own = vacant(binding, scope);
      if (node.id) register(reader, node.id.name, own.entity);
      if (node.id && own.entity.name === 'default') own.entity.name = node.id.name;
      readFunction(reader, node, scope, own);
      if (node.type === 'FunctionExpression') readAssignedFields(reader, node, scope, own.entity);
      return own.entity;
    }
    case 'ClassExpression': {
      const own = vacant(binding, scope);
      readClass(reader, node, scope, own);
      return own.entity;
    }
    case 'ObjectExpression': {
      const { entity } = vacant(binding, scope);
      readObject(reader, node, scope, entity);
      return entity;
    }
    case 'ArrayExpression':
      if (binding) reader.arrays.set(binding.entity, node);
      return undefined;
    case 'AssignmentExpression':
      return evaluateAssignment(reader, node, scope, binding);
    case 'SequenceExpression':
      for (const one of node.expressions.slice(0, -1)) evaluate(reader, one, scope);
      return evaluate(reader, node.expressions.at(-1)!, scope, binding);
    case 'LogicalExpression': {
      // esbuild lists its exports for Node in `0 && (module.exports = …)`.
      if (node.left.type === 'Literal') return undefined;
      const left = evaluate(reader, node.left, scope, binding);
      return node.operator !== '&&' && left && settle(left).kind ? left : evaluate(reader, node.right, scope, binding);
    }
    case 'ConditionalExpression': {
      const first = evaluate(reader, node.consequent, scope, binding);
      return evaluate(reader, node.alternate, scope, binding) ?? first;
    }
    case 'UnaryExpression':
      evaluate(reader, node.argument, scope);
      return undefined;
    case 'AwaitExpression':
      return evaluate(reader, node.argument, scope, binding);
    case 'ImportExpression':
      return node.source.type === 'Literal' ? linkTo(scope, [], String(node.source.value)) : undefined;
    case 'CallExpression':
      return evaluateCall(reader, node, scope, binding);
    default:
      return undefined;
  }
}

/** The binding, or one with a new entity if it already holds a definition: either may be the one that runs. */
function vacant(binding: Binding | undefined, scope: Scope): Binding {
  if (!binding) return { entity: { name: '', scope }, doc: [] };
  const { name, value } = binding.entity;
  if (!value && !isDefined(binding.entity)) return binding;
  const entity = { name, scope };
  applyDoc(entity, binding.doc, scope);
  return { ...binding, entity };
}

/** Applies a binding's comment, unless that belongs to a new definition, for which `vacant` makes another entity. */
export function applyDocBefore(value: Oxc.Node | null, { entity, doc }: Binding, scope: Scope): void {
  const isRedefined = value && isDefined(entity) && (bare(value).type === 'ClassExpression' || inlineFunctionOf(value));
  if (!isRedefined) applyDoc(entity, doc, scope);
}

/** The last name is tested first, since this is asked for each link of a chain. */
function isModuleExports(node: Oxc.MemberExpression): boolean {
  return keyOf(node.property, node.computed) === 'exports' && referenceIn(node)?.join('.') === 'module.exports';
}

/** A loop, since a long chain would overflow the stack, and the whole file would lose its declarations. */
function evaluateMember(reader: Reader, node: Oxc.MemberExpression, scope: Scope): Entity | undefined {
  const links: Oxc.MemberExpression[] = [];
  let head: Oxc.Node = node;
  for (; head.type === 'MemberExpression' && !isModuleExports(head); head = bare(head.object)) links.push(head);
  const first = head.type === 'MemberExpression' ? reader.outline.exports : evaluate(reader, head, scope);
  return links.reduceRight(memberOf, first);
}

function memberOf(object: Entity | undefined, node: Oxc.MemberExpression): Entity | undefined {
  const name = keyOf(node.property, node.computed);
  if (!object || name === undefined) return undefined;
  const holder = settle(object);
  return name === 'prototype' && !holder.link ? slotOf(holder, name) : propertyOf(holder, name);
}

export function evaluateAssignment(
  reader: Reader,
  { left, right }: Oxc.AssignmentExpression,
  scope: Scope,
  outer: Binding | undefined,
  doc: Doc = [],
): Entity | undefined {
  const entity = targetOf(reader, bare(left), right, scope);
  if (!entity) return evaluate(reader, right, scope, outer);
  const binding = { entity, doc };
  applyDocBefore(right, binding, scope);
  const value = evaluate(reader, right, scope, outer ?? binding);
  assign(entity, value);
  return value;
}

function targetOf(reader: Reader, left: Oxc.Node, right: Oxc.Node, scope: Scope): Entity | undefined {
  const { exports } = reader.outline;
  if (left.type === 'Identifier') {
    if (left.name === 'exports') return undefined;
    return lookUp(scope, left.name) ?? declare(reader, reader.outline.scope, left.name);
  }
  if (left.type !== 'MemberExpression') return undefined;
  if (isModuleExports(left)) return exports;
  const object = evaluate(reader, left.object, scope);
  const name = keyOf(left.property, left.computed);
  if (!object || name === undefined) return undefined;
  const holder = settle(object);
  const entity = slotOf(holder, name);
  if (holder === settle(exports)) register(reader, name, entity);
  if (bare(right).type === 'ObjectExpression') nameAsNested(reader, holder, entity);
  return entity;
}
