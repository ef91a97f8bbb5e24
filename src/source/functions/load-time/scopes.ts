// Reads the statements that run while a file loads.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper } from '../../compiler-names.js';
import { namesIn } from '../../syntax.js';
import type { Path } from '../table.js';
import { readAssigned, readDestructured } from './assignments.js';
import { isConstructor, readClass, readConstructorFunction } from './classes.js';
import { readFills } from './fills.js';
import { declare, DEFAULT_VARIABLE, define, type Reader, type Scope } from './reader.js';

export function readScope(reader: Reader, statements: readonly Oxc.Node[], scope: Scope): void {
  const functions = new Map<string, Oxc.Function>();
  const shadowed = new Map<string, Path | undefined>();
  for (const node of statements.map(unexported)) {
    for (const name of blockNamesOf(node)) shadowed.set(name, reader.variables.get(name));
    if (node.type === 'FunctionDeclaration' && node.body) functions.set(node.id?.name ?? DEFAULT_VARIABLE, node);
    for (const name of hoistedNamesOf(node)) declare(reader, name, scope);
  }
  for (const [variable, fn] of functions) readHoisted(reader, fn, variable, scope);
  for (const statement of statements) {
    readStatement(reader, statement, scope);
    if (reader.isInLoop) continue;
    reader.statements.push(statement);
    readFills(reader, statement);
  }
  for (const [name, path] of shadowed) if (path) reader.variables.set(name, path);
}

export function unexported(node: Oxc.Node): Oxc.Node {
  const isExport = node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration';
  return (isExport && node.declaration) || node;
}

/** Imports and `var`s can be used above their statements. */
function hoistedNamesOf(node: Oxc.Node): string[] {
  if (node.type === 'ImportDeclaration') return node.specifiers.map(({ local }) => local.name);
  const isVar = node.type === 'VariableDeclaration' && node.kind === 'var' && !node.declare;
  return isVar ? node.declarations.flatMap(({ id }) => namesIn(id)) : [];
}

/** The variables that end with their block. */
function blockNamesOf(node: Oxc.Node): string[] {
  const isBlockScoped = node.type === 'VariableDeclaration' && node.kind !== 'var';
  return isBlockScoped ? node.declarations.flatMap(({ id }) => namesIn(id)) : [];
}

function readHoisted(reader: Reader, fn: Oxc.Function, variable: string, scope: Scope): void {
  if (isCompilerHelper(variable) || reader.syntax.variableIs(variable, 'async-body')) return;
  const path = declare(reader, variable, scope);
  const name = path.at(-1)!;
  if (isConstructor(reader.syntax, reader.syntaxOf(fn), name)) readConstructorFunction(reader, fn, name);
  else define(reader, fn, path);
}

function readStatement(reader: Reader, node: Oxc.Node | null | undefined, scope: Scope): void {
  const read = (...parts: (Oxc.Node | null | undefined)[]): void =>
    parts.forEach((part) => readStatement(reader, part, scope));
  switch (node?.type) {
    case 'ExportNamedDeclaration':
      return read(node.declaration);
    case 'ExportDefaultDeclaration':
      if (/Declaration$|^TSDeclareFunction$/.test(node.declaration.type)) return read(node.declaration);
      return reader.readValue(node.declaration, { path: ['default'] });
    case 'ClassDeclaration':
      return node.declare ? undefined : readClass(reader, node, {});
    case 'VariableDeclaration':
      return node.declare ? undefined : node.declarations.forEach((one) => readDeclarator(reader, one, scope));
    case 'ExpressionStatement':
      return read(node.expression);
    case 'ReturnStatement':
      return node.argument ? reader.readValue(node.argument, scope.result) : undefined;
    case 'BlockStatement':
      return readScope(reader, node.body, scope);
    case 'IfStatement':
      return read(node.test, node.consequent, node.alternate);
    case 'TryStatement':
      return read(node.block, node.handler?.body, node.finalizer);
    case 'LabeledStatement':
      return read(node.body);
    case 'SwitchStatement': {
      read(node.discriminant);
      return readScope(
        reader,
        node.cases.flatMap(({ consequent }) => consequent),
        scope,
      );
    }
    case 'ForInStatement':
    case 'ForOfStatement':
      read(node.left.type === 'VariableDeclaration' ? node.left : undefined, node.right);
      return readLoop(reader, [node.body], scope);
    case 'ForStatement':
      read(node.init);
      return readLoop(reader, [node.test, node.update, node.body], scope);
    case 'WhileStatement':
    case 'DoWhileStatement':
      return readLoop(reader, [node.test, node.body], scope);
    case 'TSModuleDeclaration':
      if (node.declare || node.body?.type !== 'TSModuleBlock' || node.id.type !== 'Identifier') return;
      return readScope(reader, node.body.body, { prefix: [...scope.prefix, node.id.name], result: {} });
    default:
      if (node?.type.endsWith('Expression')) reader.readValue(node, {});
  }
}

function readDeclarator(reader: Reader, { id, init }: Oxc.VariableDeclarator, scope: Scope): void {
  for (const name of namesIn(id)) declare(reader, name, scope);
  if (init && id.type === 'Identifier') readAssigned(reader, init, {}, id.name);
  else if (init) readDestructured(reader, id, init);
}

function readLoop(reader: Reader, parts: readonly (Oxc.Node | null)[], scope: Scope): void {
  const { isInLoop } = reader;
  reader.isInLoop = true;
  for (const part of parts) readStatement(reader, part, scope);
  reader.isInLoop = isInLoop;
}
