// What is kept of a file once its syntax tree is gone: plain data that points at no node and no source text.
import type { Visibility } from '../../../pointcut/model.js';

/** A file of the program, with every text that describes it. */
export interface Module {
  /** The original source, whether or not it is still there. */
  readonly sourceFile: string;
  readonly runFile: string;
  /** From the source, or failing that from what Node runs. */
  code(): Outline | undefined;
  /** From a `.d.ts`, where the source is not TypeScript. */
  typings(): Outline | undefined;
}

export interface Outline {
  readonly scope: Scope;
  readonly exports: Entity;
  /** Whatever is bound at load time, by each name that it goes under. */
  readonly named: Map<string, Entity[]>;
  /** The names of the other functions, which only their position finds. */
  readonly unbound: Set<string>;
  /** Every function with a body, in the order of the text, with the span from its first modifier to its body. */
  readonly functions: { readonly start: number; readonly end: number; readonly entity: Entity }[];
}

export interface Scope {
  readonly names: Map<string, Entity>;
  readonly parent: Scope | undefined;
  readonly module: Module;
  /** The file whose text this is, from which its imports start. */
  readonly file: string;
  /** The namespace whose body this is, and whose properties its names are. */
  readonly namespace?: Entity;
}

/** A type in TypeScript's syntax, which is parsed only if a pointcut looks into it. */
export interface WrittenType {
  readonly text: string;
  readonly scope: Scope;
}

export interface WrittenParameter {
  readonly name: string;
  readonly rest: boolean;
  readonly type: WrittenType | undefined;
  readonly annotations: Entity[];
}

export interface Signature {
  readonly async: boolean;
  readonly hasBody: boolean;
  readonly parameters: readonly WrittenParameter[];
  readonly returnType: WrittenType | undefined;
}

/** A dotted name, in the exports of the module `from` or else in scope. */
export interface Link {
  readonly from?: string;
  readonly path: readonly string[];
}

/** The call in an annotation that has arguments. */
export interface WrittenCall {
  /** The whole call, as an expression. */
  readonly text: string;
  /** Where a decorator's arguments stand in its file. A JSDoc tag is never run, and has none. */
  readonly arguments: { readonly start: number; readonly end: number } | undefined;
}

/** A class, interface, alias, function, object, variable or import. Declarations that merge share one. */
export interface Entity {
  name: string;
  readonly scope: Scope;
  kind?: 'class' | 'interface' | 'enum' | 'alias' | 'type-parameter' | 'object';
  /** What was assigned to it, if that was defined elsewhere. */
  value?: Entity;
  link?: Link;
  /** Statics, and the members of an object or namespace. Instance members are those of `prototype`. */
  properties?: Map<string, Entity>;
  /** The modules whose exports it takes over. */
  spreads?: Entity[];
  /** The implementation alone, or else every overload. */
  signatures?: Signature[];
  visibility?: Visibility;
  annotations?: Entity[];
  /** For one of the `annotations`. */
  call?: WrittenCall;
  throws?: WrittenType[];
  superclass?: Entity;
  interfaces?: WrittenType[];
  /** What an alias stands for, or a type parameter's bound. */
  aliased?: WrittenType;
  typeParameters?: Entity[];
}

const MAX_LINKS = 64;

export function innerScope(parent: Scope): Scope {
  return { names: new Map(), parent, module: parent.module, file: parent.file };
}

export function lookUp(scope: Scope | undefined, name: string): Entity | undefined {
  return scope && (scope.names.get(name) ?? lookUp(scope.parent, name));
}

export function linkTo(scope: Scope, path: readonly string[], from?: string): Entity {
  return { name: path.at(-1) ?? '', scope, link: { from, path } };
}

/** The property of that name, which is made if it is new. */
export function slotOf(holder: Entity, name: string): Entity {
  holder.properties ??= new Map();
  if (!holder.properties.has(name)) holder.properties.set(name, { name, scope: holder.scope });
  return holder.properties.get(name)!;
}

/** Whether a function or class has been defined in it. */
export function isDefined({ signatures, kind }: Entity): boolean {
  return signatures?.[0]?.hasBody === true || kind === 'class';
}

export function isTypeDeclaration({ kind }: Entity): boolean {
  return kind !== undefined && kind !== 'object';
}

/** Follows assignments and names within a file, to a definition, an import, or a name that the file lacks. */
export function settle(start: Entity): Entity {
  let linksLeft = MAX_LINKS;
  const follow = (entity: Entity): Entity => {
    if (isTypeDeclaration(entity) || linksLeft-- <= 0) return entity;
    if (entity.value) return follow(entity.value);
    if (!entity.link || entity.link.from !== undefined) return entity;
    const [first, ...rest] = entity.link.path;
    let found = lookUp(entity.scope, first!);
    for (const name of rest) found &&= propertyOf(follow(found), name);
    return found ? follow(found) : entity;
  };
  return follow(start);
}

/** A property of a settled entity. An enum's member stands for the enum. */
export function propertyOf(holder: Entity, name: string): Entity | undefined {
  const own = holder.properties?.get(name);
  if (own) return own;
  if (holder.link) return linkTo(holder.scope, [...holder.link.path, name], holder.link.from);
  return holder.kind === 'enum' ? holder : undefined;
}

/** A copy, since a slice would keep its whole file's text alive. V8 copies one under 13 characters by itself. */
export function detached(text: string): string {
  return text.length < 13 ? text : Buffer.from(text).toString();
}
