// What the readers of this folder share. They follow the code that runs while a file loads, and give the functions
// that it defines their paths: those are the methods. Every other function is a closure.
import type * as Oxc from 'oxc-parser';
import type { JoinPointKind } from '../../../pointcut/model.js';
import type { FunctionNode } from '../../parse.js';
import { chainOf } from '../../syntax.js';
import type { CompilerMarks } from '../compiler-marks.js';
import { type Member, memberAt, type Obstacle, type Path, type Range } from '../table.js';
import type { FunctionSyntax, Syntax } from '../visitor.js';
import type { Variables } from './variables.js';

/** The variable that the edit gives to a default export that has none. */
export const DEFAULT_VARIABLE = '$heddle_default';

/** Where the value of an expression goes. */
export interface Target {
  /** Without one, only what has a name of its own is named: a function, a class, or a literal's method. */
  readonly path?: Path | undefined;
  /** The variable and the keys of the property that the expression is assigned to. */
  readonly property?: readonly string[] | undefined;
  /** The variable that holds the last name of the path. */
  readonly keyVariable?: string;
  /** Each instance of a class gets the value anew. */
  readonly isField?: boolean | undefined;
  readonly obstacle?: Obstacle | undefined;
}

/** Code that runs while the file loads: the file, a block, or the body of a function that is called at once. */
export interface Scope {
  /** Goes in front of the names that it declares, as a TypeScript namespace does. */
  readonly prefix: Path;
  /** Where the value of a `return` goes. */
  readonly result: Target;
}

export interface Definition extends Member, Omit<Target, 'path'> {
  readonly joinPoint: JoinPointKind;
  readonly path: Path;
  readonly repeats: boolean;
}

/** A call that is given an inline function, and whose result gets a name. */
export interface Handler extends Definition {
  readonly call: Oxc.Node;
  readonly inline: FunctionNode;
  /** The argument that holds the inline function, where that is another call. */
  readonly innerCall: Oxc.Node | undefined;
}

/** An expression whose value may hold functions that only the running file can name. */
export interface Value {
  readonly node: Oxc.Node;
  readonly path: Path;
  readonly isExported: boolean;
  /** It stands in an `async` function, and may run after the file's last line. */
  readonly isLate: boolean;
}

/** An object that a statement may fill under computed keys: the one at `keys` of the variable `root`. */
export interface Fill {
  readonly statement: Range;
  /** Where the statement names the object. */
  readonly start: number;
  readonly root: string;
  readonly keys: readonly string[];
  readonly path: Path;
}

export interface LoadTime {
  readonly definitions: Map<FunctionNode, Definition>;
  readonly handlers: Handler[];
  /** The names of classes and constructor functions, in the order in which they are defined. */
  readonly classes: Map<Oxc.Node, string>;
  readonly values: Value[];
  readonly fills: Fill[];
  /** Those that run at most once. */
  readonly statements: Oxc.Node[];
}

export interface Reader extends LoadTime {
  readonly text: string;
  readonly syntax: Syntax;
  readonly marks: CompilerMarks;
  readonly classNames: Set<string>;
  /** For an inline function, the name of the handler that is made of it. */
  readonly handlerNames: Map<FunctionNode, string>;
  /** The class that was read last. */
  lastClass: string | undefined;
  variables: Variables;
  isInLoop: boolean;
  isInAsync: boolean;
  syntaxOf(fn: FunctionNode): FunctionSyntax | undefined;
  // The two readers that the others call back.
  readValue(node: Oxc.Node, target: Target): void;
  readScope(statements: readonly Oxc.Node[], scope: Scope): void;
}

/** The target of a part of an expression that may become its value. */
export function partOf({ path, isField, obstacle }: Target): Target {
  return { path, isField, obstacle };
}

/** The path that a chain of names stands for, unless it starts at something that the file did not declare. */
export function pathOfChain({ variables }: Reader, [root = '', ...keys]: readonly string[]): Path | undefined {
  if (root === 'module' && keys[0] === 'exports') return keys.slice(1);
  if (root === 'exports' || root === 'global' || root === 'globalThis') return keys;
  const path = variables.get(root);
  return path && [...path, ...keys];
}

export function pathOf(reader: Reader, node: Oxc.Node | undefined): Path | undefined {
  const chain = node && chainOf(node);
  return chain && pathOfChain(reader, chain);
}

export function declare(reader: Reader, name: string, { prefix }: Scope): Path {
  const path = [...prefix, name === DEFAULT_VARIABLE ? 'default' : reader.marks.nameAsWritten(name)];
  reader.variables.set(name, path);
  return path;
}

export function addClass(reader: Reader, name: string, node: Oxc.Node): void {
  reader.classes.set(node, name);
  reader.classNames.add(name);
  reader.lastClass = name;
}

export function addValue(reader: Reader, node: Oxc.Node, path: Path, { property }: Target): void {
  const isExported = property?.[0] === 'exports' || property?.[0] === 'module';
  reader.values.push({ node, path, isExported, isLate: reader.isInAsync });
}

export function definitionAt(reader: Reader, path: Path, target: Target, joinPoint: JoinPointKind): Definition {
  const { owner, name, kind } = memberAt(path, (one) => reader.classNames.has(one));
  const { property, keyVariable, isField, obstacle } = target;
  const repeats = reader.isInLoop || isField === true;
  return { owner, name, kind, joinPoint, path, repeats, property, keyVariable, isField, obstacle };
}

export function define(
  reader: Reader,
  fn: FunctionNode,
  path: Path,
  target: Target = {},
  joinPoint: JoinPointKind = 'method',
): void {
  reader.definitions.set(fn, definitionAt(reader, path, target, joinPoint));
}
