import type * as Oxc from 'oxc-parser';
import { detached, type Entity, linkTo, type Outline, type Scope, settle, type WrittenType } from './entity.js';
import type { Doc, Docs } from './jsdoc.js';
import { bare, pathOf } from './syntax.js';

/** The place that an expression is assigned to. What it defines is built in that entity. */
export interface Site {
  readonly entity: Entity;
  readonly doc: Doc;
  /** The offset of the name. */
  readonly at: number;
}

/** The state of one pass over a syntax tree. Nothing in the outline may refer to it. */
export interface Reader {
  readonly outline: Outline;
  readonly text: string;
  readonly docs: Docs;
  /** The functions and classes that the outline has. */
  readonly seen: Set<Oxc.Node>;
  /** Compilers keep decorators in array variables. */
  readonly arrays: Map<Entity, Oxc.ArrayExpression>;
  lineOf(offset: number): number;
  /** Follows what an expression does at load time, and gives its value where that is plain. */
  evaluate(node: Oxc.Node, scope: Scope, site?: Site): Entity | undefined;
  /** The same for statements; gives what they return. */
  run(statements: readonly Oxc.Node[], scope: Scope): Entity | undefined;
}

export function register({ outline }: Reader, name: string, entity: Entity): void {
  const entities = outline.named.get(name);
  if (!entities) outline.named.set(name, [entity]);
  else if (!entities.includes(entity)) entities.push(entity);
}

export function declare(reader: Reader, scope: Scope, name: string): Entity {
  const entity = scope.names.get(name) ?? { name, scope };
  scope.names.set(name, entity);
  register(reader, name, entity);
  return entity;
}

export function assign(target: Entity, value: Entity | undefined): void {
  if (value && value !== target && settle(value) !== target) target.value = value;
}

export function writtenType(reader: Reader, node: Oxc.Span | null | undefined, scope: Scope): WrittenType | undefined {
  return node ? { text: detached(reader.text.slice(node.start, node.end)), scope } : undefined;
}

/** The function that a decorator names, called or not. */
export function decoratorOf(wrapped: Oxc.Node, scope: Scope): Entity[] {
  const node = bare(wrapped);
  if (node.type === 'Decorator') return decoratorOf(node.expression, scope);
  if (node.type === 'CallExpression') return decoratorOf(node.callee, scope);
  const path = pathOf(node);
  return path ? [linkTo(scope, path)] : [];
}

export function annotate(entity: Entity, annotations: readonly Entity[]): void {
  if (annotations.length > 0) (entity.annotations ??= []).push(...annotations);
}
