// Reads the statements that run while a file loads.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper } from '../compiler-names.js';
import { readAssigned, readDestructured } from './assignments.js';
import { isConstructor, readClass, readConstructor } from './classes.js';
import { readFills } from './fills.js';
import { DEFAULT_VARIABLE, type Path, type Range } from './survey.js';
import { addSite, declare, define, type Scope, type Surveyor } from './surveyor.js';
import { mayBeFunction, namesIn } from './variables.js';

/** `entries` are the statements at which running may begin. A `switch` has one for each case. */
export function readScope(
  surveyor: Surveyor,
  statements: readonly Oxc.Node[],
  scope: Scope,
  entries?: readonly Oxc.Node[],
): void {
  const functions = new Map<string, Oxc.Function>();
  const shadowed = new Map<string, Path | undefined>();
  for (const node of statements.map(unexported)) {
    for (const name of blockNamesOf(node)) shadowed.set(name, surveyor.variables.get(name));
    if (node.type === 'FunctionDeclaration' && node.body) functions.set(node.id?.name ?? DEFAULT_VARIABLE, node);
    for (const name of hoistedNamesOf(node)) declare(surveyor, name, scope);
  }
  for (const [variable, fn] of functions) {
    readHoisted(surveyor, fn, variable, entries ?? [statements.find((one) => !isDirective(one))!], scope);
  }
  for (const statement of statements) {
    readStatement(surveyor, statement, scope);
    if (surveyor.isInLoop) continue;
    addVariableSites(surveyor, statement);
    readFills(surveyor, statement);
  }
  for (const [name, path] of shadowed) if (path) surveyor.variables.set(name, path);
}

function isDirective(node: Oxc.Node): boolean {
  return 'directive' in node && typeof node.directive === 'string';
}

function unexported(node: Oxc.Node): Oxc.Node {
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

function readHoisted(
  surveyor: Surveyor,
  fn: Oxc.Function,
  variable: string,
  entries: readonly Oxc.Node[],
  scope: Scope,
): void {
  if (isCompilerHelper(variable)) return;
  const path = declare(surveyor, variable, scope);
  const keywords = fn.id ? undefined : /^(?:[\w\s*]|\/\*[^]*?\*\/|\/\/.*)+/.exec(surveyor.text.slice(fn.start, fn.end));
  const nameAt = keywords ? fn.start + keywords[0].length : undefined;
  const at = entries[0]!.start;
  const site = addSite(surveyor, { kind: 'hoisted', at, variable, nameAt, path, definitions: [] as number[] });
  if (isConstructor(surveyor, fn, path.at(-1)!)) readConstructor(surveyor, fn, path.at(-1)!, site);
  else site.definitions.push(define(surveyor, fn, path));
  for (const { start } of entries.slice(1)) addSite(surveyor, { ...site, at: start });
}

function readStatement(surveyor: Surveyor, node: Oxc.Node | null | undefined, scope: Scope): void {
  const read = (...parts: (Oxc.Node | null | undefined)[]): void =>
    parts.forEach((part) => readStatement(surveyor, part, scope));
  switch (node?.type) {
    case 'ExportNamedDeclaration':
      return read(node.declaration);
    case 'ExportDefaultDeclaration':
      if (/Declaration$|^TSDeclareFunction$/.test(node.declaration.type)) return read(node.declaration);
      return surveyor.readValue(node.declaration, { path: ['default'], inferredName: 'default' });
    case 'ClassDeclaration':
      return node.declare ? undefined : readClass(surveyor, node, {});
    case 'VariableDeclaration':
      return node.declare ? undefined : node.declarations.forEach((one) => readDeclarator(surveyor, one, scope));
    case 'ExpressionStatement':
      return read(node.expression);
    case 'ReturnStatement':
      return node.argument ? surveyor.readValue(node.argument, scope.result) : undefined;
    case 'BlockStatement':
      return readScope(surveyor, node.body, scope);
    case 'IfStatement':
      return read(node.test, node.consequent, node.alternate);
    case 'TryStatement':
      return read(node.block, node.handler?.body, node.finalizer);
    case 'LabeledStatement':
      return read(node.body);
    case 'SwitchStatement': {
      read(node.discriminant);
      const entries = node.cases.flatMap(({ consequent }) => consequent.slice(0, 1));
      return readScope(
        surveyor,
        node.cases.flatMap(({ consequent }) => consequent),
        scope,
        entries,
      );
    }
    case 'ForInStatement':
    case 'ForOfStatement':
      read(node.left.type === 'VariableDeclaration' ? node.left : undefined, node.right);
      return readLoop(surveyor, [node.body], scope);
    case 'ForStatement':
      read(node.init);
      return readLoop(surveyor, [node.test, node.update, node.body], scope);
    case 'WhileStatement':
    case 'DoWhileStatement':
      return readLoop(surveyor, [node.test, node.body], scope);
    case 'TSModuleDeclaration':
      if (node.declare || node.body?.type !== 'TSModuleBlock' || node.id.type !== 'Identifier') return;
      return readScope(surveyor, node.body.body, { prefix: [...scope.prefix, node.id.name], result: {} });
    default:
      if (node?.type.endsWith('Expression')) surveyor.readValue(node, {});
  }
}

function readDeclarator(surveyor: Surveyor, { id, init }: Oxc.VariableDeclarator, scope: Scope): void {
  for (const name of namesIn(id)) declare(surveyor, name, scope);
  if (init && id.type === 'Identifier') readAssigned(surveyor, init, {}, id.name);
  else if (init) readDestructured(surveyor, id, init);
}

function readLoop(surveyor: Surveyor, parts: readonly (Oxc.Node | null)[], scope: Scope): void {
  const { isInLoop } = surveyor;
  surveyor.isInLoop = true;
  for (const part of parts) readStatement(surveyor, part, scope);
  surveyor.isInLoop = isInLoop;
}

/** Variables that may hold a function, so that a later pointcut can replace it there. */
function addVariableSites(surveyor: Surveyor, statement: Oxc.Node): void {
  const node = unexported(statement);
  const add = (variable: string, keyword?: Range): void =>
    void addSite(surveyor, { kind: 'variable', at: statement.end, variable, keyword, path: [], definitions: [] });
  const wordsAt = (start: number, words: string): Range => ({ start, end: start + words.length });
  if (statement.type === 'ExportDefaultDeclaration' && mayBeFunction(node)) {
    const keywords = /^export[ \t]+default/.exec(surveyor.text.slice(statement.start, node.start));
    if (keywords) add(DEFAULT_VARIABLE, wordsAt(statement.start, keywords[0]));
  }
  if (node.type !== 'VariableDeclaration' || node.declare || node.kind.endsWith('using')) return;
  const isAssigned = (name: string): boolean => surveyor.usage.count(name, 'assigned') > 0;
  // Assigning to a constant must still throw.
  if (node.kind === 'const' && node.declarations.some(({ id }) => namesIn(id).some(isAssigned))) return;
  const names = node.declarations.flatMap(({ id, init }) => (!init || mayBeFunction(init) ? namesIn(id) : []));
  const keyword = node.kind === 'const' ? wordsAt(node.start, 'const') : undefined;
  for (const name of names) if (!isCompilerHelper(name)) add(name, keyword);
}
