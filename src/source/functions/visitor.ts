// The one walk over a file's syntax tree. It finds every function, and notes what the table and the edit ask about.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper, MAKES_ASYNC_FUNCTION } from '../compiler-names.js';
import { type FunctionNode, isFunction } from '../parse.js';
import { bare, calleeName, chainOf, lastNameOf, namesIn } from '../syntax.js';

/** A node with the way up to the program. */
export interface Position<Node extends Oxc.Node = Oxc.Node> {
  readonly node: Node;
  readonly parent: Position | undefined;
  /** The innermost function around it. */
  readonly within: FunctionSyntax | undefined;
}

export interface FunctionSyntax extends Position<FunctionNode> {
  /** Its own `return`, `await`, `yield`, `try` and `for await`. */
  readonly steps: Position[];
  /** The names that its own `var` and `function` statements declare, each as often as it is declared. */
  readonly declared: string[];
  readonly uses: Set<Feature>;
}

type Feature = 'this' | 'assigns its name' | 'new.target' | 'arguments.callee' | 'eval' | 'await using';

/** What is done with a variable or property anywhere in the file. Scopes are ignored. */
export type Role =
  | 'assigned'
  /** Assigned the result of a call that it was given to, as in `load = memoize(load)`. */
  | 'rewrapped'
  /** Used with `new`, `extends` or `instanceof`, or for its `prototype`. */
  | 'constructed'
  /** Put on a prototype. */
  | 'method'
  /** Given to a call, bound, or put in a list. */
  | 'passed'
  /** Assigned to something, returned, or put in an object. */
  | 'stored'
  /** Assigned to a computed property. */
  | 'keyed'
  /** Assigned to `module.exports`. */
  | 'exported'
  /** Tested for its identity, by an operator or by a method such as `off` or `delete`. */
  | 'compared'
  /** Holds the body of an `async` function that Babel or SWC has lowered. */
  | 'async-body';

export interface Syntax {
  /** In the order of the text. */
  readonly functions: readonly FunctionSyntax[];
  readonly classes: readonly Position<Oxc.Class>[];
  readonly withStatements: readonly Oxc.WithStatement[];
  /** The starts of statements and fields, by their ends. One with a semicolon ends where no expression does. */
  readonly statementEnds: ReadonlyMap<number, number>;
  /** For a call or an object literal. */
  positionOf(node: Oxc.Node): Position;
  variableIs(name: string, ...roles: Role[]): boolean;
  /** Whether a variable or a property of this name has one of these roles. */
  nameIs(name: string, ...roles: Role[]): boolean;
  /** Whether a path is assigned what a variable or property of another name holds, as in `api.log = noop`. */
  isOverwritten(path: readonly string[]): boolean;
}

interface Notes {
  readonly classes: Position<Oxc.Class>[];
  readonly withStatements: Oxc.WithStatement[];
  readonly statementEnds: Map<number, number>;
  readonly positions: Map<Oxc.Node, Position>;
  /** The paths that are overwritten, as `api.log`. */
  readonly overwritten: Set<string>;
  note(node: Oxc.Node | null | undefined, role: Role): void;
  noteVariable(name: string, role: Role): void;
}

type NodeOf<Type extends string, Node = Oxc.Node> = Node extends { type: infer Own }
  ? Type extends Own
    ? Node
    : never
  : never;
type Visitor<Node> = (node: Node, notes: Notes, at: Position) => void;
type Visitors = { readonly [Type in Oxc.Node['type']]?: Visitor<NodeOf<Type>> };

const COMPARING_CALL =
  /^(off|has|delete|includes|(last)?[iI]ndexOf|remove\w*|un(subscribe|register|watch|bind|listen)\w*)$/;
const PROTOTYPE = /^(prototype|proto)$/;

function endsStatement({ start, end }: Oxc.Node, { statementEnds }: Notes): void {
  statementEnds.set(end, start);
}

function isStep(_: Oxc.Node, __: Notes, at: Position): void {
  at.within?.steps.push(at);
}

function assigns(pattern: Oxc.Node, { noteVariable }: Notes, at: Position): void {
  for (const name of namesIn(pattern)) {
    noteVariable(name, 'assigned');
    for (let fn = at.within; fn; fn = fn.within) {
      if (fn.node.id?.name === name && !isShadowed(name, at, fn)) fn.uses.add('assigns its name');
    }
  }
}

/** Whether a parameter or a variable of this name is declared between a place and a function around it. */
function isShadowed(name: string, at: Position, fn: FunctionSyntax): boolean {
  for (let outer = at; outer !== fn.parent; outer = outer.parent!) {
    if (declaredBy(outer.node).flatMap(namesIn).includes(name)) return true;
  }
  return false;
}

/** The patterns of the variables that a function, a `catch`, a loop or a block declares directly. */
function declaredBy(node: Oxc.Node): (Oxc.Node | null)[] {
  if (isFunction(node)) return node.params;
  if (node.type === 'CatchClause') return [node.param];
  const children = Object.values(node).flat() as (Oxc.Node | null | undefined)[];
  return children.flatMap((one) => (one?.type === 'VariableDeclaration' ? one.declarations.map(({ id }) => id) : []));
}

function isClass(node: Oxc.Class, { classes, note }: Notes, at: Position): void {
  if (!node.declare) classes.push(at as Position<Oxc.Class>);
  note(node.superClass, 'constructed');
}

/** The function whose `this`, `arguments` and `new.target` hold at a place. An arrow function has none of its own. */
export function ownerAt(at: Position): FunctionSyntax | undefined {
  let owner = at.within;
  while (owner?.node.type === 'ArrowFunctionExpression') owner = owner.within;
  return owner;
}

/** What a field or a static block uses is its class's. */
function uses(feature: Feature, at: Position): void {
  const owner = ownerAt(at);
  if (!owner || owner.uses.has(feature)) return;
  let outer = at;
  while (outer !== owner && outer.node.type !== 'ClassBody') outer = outer.parent!;
  if (outer === owner) owner.uses.add(feature);
}

function isAsyncBody(value: Oxc.Node | null): boolean {
  return value?.type === 'CallExpression' && MAKES_ASYNC_FUNCTION.test(calleeName(value) ?? '');
}

function visitAssignment({ left, right }: Oxc.AssignmentExpression, notes: Notes, at: Position): void {
  const { note } = notes;
  const chain = chainOf(left);
  const isExports = chain?.[0] === 'module' && chain.join('.') === 'module.exports';
  assigns(left, notes, at);
  note(right, lastNameOf(left) === '[]' ? 'keyed' : isExports ? 'exported' : 'stored');
  if (chain && chain.length > 1 && PROTOTYPE.test(chain.at(-2)!) && chain.at(-1) !== 'constructor')
    note(right, 'method');
  if (chain && (chainOf(right)?.at(-1) ?? chain.at(-1)) !== chain.at(-1)) {
    notes.overwritten.add(chain.join('.').replace(/^(module\.)?exports\./, ''));
  }
  if (chain?.at(-1) === 'prototype') noteMethodsIn(right, notes);
  if (left.type !== 'Identifier' || right.type !== 'CallExpression') return;
  if (isAsyncBody(right)) note(left, 'async-body');
  if (right.arguments.some((one) => one.type === 'Identifier' && one.name === left.name)) note(left, 'rewrapped');
}

function noteMethodsIn(literal: Oxc.Node, { note }: Notes): void {
  for (const one of literal.type === 'ObjectExpression' ? literal.properties : []) {
    if (one.type === 'Property' && lastNameOf(one.key) !== 'constructor') note(one.value, 'method');
  }
}

function visitCall({ callee, arguments: given }: Oxc.CallExpression, notes: Notes, at: Position): void {
  notes.positions.set(at.node, at);
  const name = lastNameOf(callee) ?? '';
  if (name === 'eval') at.within?.uses.add('eval');
  if (given.length === 0 || isCompilerHelper(name)) return;
  const role = COMPARING_CALL.test(name) ? 'compared' : 'passed';
  const fillsPrototype = lastNameOf(given[0]!) === 'prototype';
  for (const argument of given) {
    notes.note(argument, role);
    if (fillsPrototype) noteMethodsIn(argument, notes);
  }
}

function isConstant(node: Oxc.Node): boolean {
  return node.type === 'Literal' || lastNameOf(node) === 'undefined';
}

const VISITORS: Visitors = {
  ArrayExpression: ({ elements }, { note }) => elements.forEach((one) => note(one, 'passed')),
  ArrowFunctionExpression: ({ body }, { note }) => note(body, 'stored'),
  AssignmentExpression: visitAssignment,
  AssignmentPattern: ({ right }, { note }) => note(right, 'stored'),
  AwaitExpression: isStep,
  BinaryExpression({ operator, left, right }, { note }) {
    if (operator === 'instanceof') note(right, 'constructed');
    if (!/^[!=]==?$/.test(operator) || isConstant(left) || isConstant(right)) return;
    note(left, 'compared');
    note(right, 'compared');
  },
  CallExpression: visitCall,
  ClassDeclaration: isClass,
  ClassExpression: isClass,
  ConditionalExpression: ({ consequent, alternate }, { note }) =>
    [consequent, alternate].forEach((one) => note(one, 'stored')),
  ExportDefaultDeclaration: endsStatement,
  ExpressionStatement: endsStatement,
  ForInStatement: ({ left }, notes, at) => assigns(left, notes, at),
  ForOfStatement(node, notes, at) {
    assigns(node.left, notes, at);
    if (node.await) isStep(node, notes, at);
  },
  FunctionDeclaration: ({ id }, _, at) => void (id && at.within?.declared.push(id.name)),
  LogicalExpression: ({ left, right }, { note }) => [left, right].forEach((one) => note(one, 'stored')),
  MemberExpression(node, { note }, at) {
    const key = lastNameOf(node);
    if (key === 'prototype') note(node.object, 'constructed');
    else if (key === 'bind') note(node.object, 'passed');
    else if (key === 'callee' && lastNameOf(node.object) === 'arguments') uses('arguments.callee', at);
  },
  MetaProperty: ({ meta }, _, at) => void (meta.name === 'new' && uses('new.target', at)),
  NewExpression({ callee, arguments: given }, { note, positions }, at) {
    positions.set(at.node, at);
    note(callee, 'constructed');
    for (const argument of given) note(argument, 'passed');
  },
  ObjectExpression: (node, { positions }, at) => void positions.set(node, at),
  Property: ({ value }, { note }) => note(value, 'stored'),
  PropertyDefinition(node, notes) {
    notes.note(node.value, 'stored');
    endsStatement(node, notes);
  },
  ReturnStatement(node, notes, at) {
    notes.note(node.argument, 'stored');
    endsStatement(node, notes);
    isStep(node, notes, at);
  },
  ThisExpression: (_, __, at) => uses('this', at),
  ThrowStatement: endsStatement,
  TryStatement: isStep,
  UpdateExpression: ({ argument }, notes, at) => assigns(argument, notes, at),
  VariableDeclaration(node, notes, { parent, within }) {
    const loop = parent!.node;
    if (!loop.type.startsWith('For') || (loop as Oxc.ForStatement).body === node) endsStatement(node, notes);
    if (node.kind === 'await using') within?.uses.add('await using');
    if (node.kind === 'var') for (const { id } of node.declarations) within?.declared.push(...namesIn(id));
  },
  VariableDeclarator: ({ id, init }, { note }) => (isAsyncBody(init) ? note(id, 'async-body') : note(init, 'stored')),
  WithStatement: (node, { withStatements }) => void withStatements.push(node),
  YieldExpression: isStep,
};

const VISITOR_BY_TYPE = new Map(Object.entries(VISITORS) as [string, Visitor<Oxc.Node>][]);

/** Nothing that Heddle looks for stands inside these. */
function isLeaf(type: string): boolean {
  return (
    type === 'Identifier' ||
    type === 'Literal' ||
    type === 'TemplateElement' ||
    type === 'TSTypeAnnotation' ||
    type === 'ImportDeclaration'
  );
}

type Roles = Map<string, Role[]>;

function addRole(roles: Roles, name: string, role: Role): void {
  const known = roles.get(name);
  if (!known) roles.set(name, [role]);
  else if (!known.includes(role)) known.push(role);
}

function hasRole(roles: Roles, name: string, wanted: readonly Role[]): boolean {
  return roles.get(name)?.some((role) => wanted.includes(role)) ?? false;
}

function addChild(pending: Position[], value: unknown, parent: Position, within: FunctionSyntax | undefined): void {
  const type = (value as Partial<Oxc.Node> | null)?.type;
  if (type !== undefined && !isLeaf(type)) pending.push({ node: value as Oxc.Node, parent, within });
}

export function visitProgram(program: Oxc.Program): Syntax {
  const functions: FunctionSyntax[] = [];
  const variables: Roles = new Map();
  const properties: Roles = new Map();
  const notes: Notes = {
    classes: [],
    withStatements: [],
    statementEnds: new Map(),
    positions: new Map(),
    overwritten: new Set(),
    note(expression, role) {
      const node = expression && bare(expression);
      if (node?.type === 'Identifier') addRole(variables, node.name, role);
      else if (node?.type === 'MemberExpression') addRole(properties, lastNameOf(node)!, role);
    },
    noteVariable: (name, role) => addRole(variables, name, role),
  };

  // A list and no recursion, since generated code nests deeper than the stack allows.
  const pending: Position[] = [{ node: program, parent: undefined, within: undefined }];
  for (let at = pending.pop(); at; at = pending.pop()) {
    const { node, parent } = at;
    VISITOR_BY_TYPE.get(node.type)?.(node, notes, at);
    const isNew = isFunction(node) && node.body !== null;
    const fn: FunctionSyntax | undefined = isNew
      ? { node, parent, within: at.within, steps: [], declared: [], uses: new Set() }
      : undefined;
    if (fn) functions.push(fn);
    const here = fn ?? at;
    const within = fn ?? at.within;
    for (const key in node) {
      const value = (node as unknown as Record<string, unknown>)[key];
      if (typeof value !== 'object') continue;
      if (Array.isArray(value)) for (const item of value) addChild(pending, item, here, within);
      else addChild(pending, value, here, within);
    }
  }

  const byStart = (a: Position, b: Position): number => a.node.start - b.node.start;
  return {
    functions: functions.sort(byStart),
    classes: notes.classes.sort(byStart),
    withStatements: notes.withStatements,
    statementEnds: notes.statementEnds,
    positionOf: (node) => notes.positions.get(node)!,
    variableIs: (name, ...wanted) => hasRole(variables, name, wanted),
    nameIs: (name, ...wanted) => hasRole(variables, name, wanted) || hasRole(properties, name, wanted),
    isOverwritten: (path) => notes.overwritten.size > 0 && notes.overwritten.has(path.join('.')),
  };
}
