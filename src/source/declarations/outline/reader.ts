import type * as Oxc from 'oxc-parser';
import type { FunctionNode } from '../../parse.js';
import { lastOperandOf } from '../../syntax.js';
import { detached, type Entity, linkTo, type Outline, type Scope, settle, type WrittenType } from './entity.js';
import type { Doc, Docs } from './jsdoc.js';
import { parseType } from './parse-type.js';
import { referenceIn } from './references.js';

/** The place that an expression is assigned to. What it defines is built in that entity. */
export interface Binding {
  readonly entity: Entity;
  readonly doc: Doc;
  /** The type that the variable or field is declared with. */
  readonly type?: Oxc.TSType;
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
  /** The parameters as they were written, before a compiler moved them. */
  parametersOf(fn: FunctionNode): Oxc.ParamPattern[];
  /** Follows what an expression does at load time, and gives its value where that is plain. */
  evaluate(node: Oxc.Node, scope: Scope, binding?: Binding): Entity | undefined;
  /** The same for statements; gives what they return. */
  run(statements: readonly Oxc.Node[], scope: Scope): Entity | undefined;
}

/** Parses a type that a comment holds, and gives a reader for that text. */
export function readerOfType(reader: Reader, written: string): { reader: Reader; node: Oxc.TSType } | undefined {
  const parsed = parseType(written);
  const docs = { at: () => [], standalone: [] };
  return parsed && { reader: { ...reader, text: parsed.text, docs }, node: parsed.node };
}

/** Lets the weaver's name for an entity find it, whatever scope it is in. */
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
export function decoratorOf(reader: Reader, expression: Oxc.Node, scope: Scope, call?: Oxc.CallExpression): Entity[] {
  const node = lastOperandOf(expression);
  if (node.type === 'Decorator') return decoratorOf(reader, node.expression, scope);
  if (node.type === 'CallExpression') return decoratorOf(reader, node.callee, scope, node);
  const path = referenceIn(node);
  if (!path) return [];
  // tsc compiles `@marks.Timed` to `(_a = marks).Timed.bind(_a)`.
  if (path.length > 1 && path.at(-1) === 'bind') return [linkTo(scope, path.slice(0, -1))];
  const link = linkTo(scope, path);
  if (call?.arguments[0]) {
    const text = detached(reader.text.slice(call.start, call.end));
    link.call = { text, arguments: { start: call.arguments[0].start, end: call.end } };
  }
  return [link];
}

export function annotate(entity: Entity, annotations: readonly Entity[]): void {
  if (annotations.length > 0) (entity.annotations ??= []).push(...annotations);
}

/** Where the code goes on after a decorator, since a comment may stand there. */
export function tokenAfter({ text }: Reader, { end }: Oxc.Span): number {
  const gap = /(?:\s|\/\*[^]*?\*\/|\/\/.*)*/y;
  gap.lastIndex = end;
  gap.test(text);
  return gap.lastIndex;
}
