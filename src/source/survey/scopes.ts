// Reads the statements that run while a file loads.
import type * as Oxc from 'oxc-parser';
import { walk } from '../parse.js';
import { readAssigned } from './assignments.js';
import { isConstructor, readClass, readConstructor } from './classes.js';
import { bare, calleeName, chainOf, isCompilerHelper, namesIn } from './nodes.js';
import { DEFAULT_VARIABLE } from './survey.js';
import { addSite, declare, define, pathOfChain, type Scope, type Surveyor } from './surveyor.js';

export function readScope(surveyor: Surveyor, statements: readonly Oxc.Node[], scope: Scope): void {
  const first = statements.find((one) => !('directive' in one && typeof one.directive === 'string'));
  const functions = new Map<string, Oxc.Function>();
  for (const node of statements.map(unexported)) {
    if (node.type === 'FunctionDeclaration' && node.body) functions.set(node.id?.name ?? DEFAULT_VARIABLE, node);
    if (node.type === 'ImportDeclaration') node.specifiers.forEach(({ local }) => declare(surveyor, local.name, scope));
  }
  for (const [variable, fn] of functions) readHoisted(surveyor, fn, variable, first!.start, scope);
  for (const statement of statements) {
    const siteCount = surveyor.sites.length;
    readStatement(surveyor, statement, scope);
    readVariables(surveyor, statement);
    const isReadInside = surveyor.sites.slice(siteCount).some(({ kind }) => kind === 'filled' || kind === 'hoisted');
    if (!isReadInside) readFilled(surveyor, statement);
  }
}

function unexported(node: Oxc.Node): Oxc.Node {
  const isExport = node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration';
  return (isExport && node.declaration) || node;
}

function readHoisted(surveyor: Surveyor, fn: Oxc.Function, variable: string, at: number, scope: Scope): void {
  if (isCompilerHelper(variable)) return;
  const path = declare(surveyor, variable, scope);
  const keywords = fn.id ? undefined : /^(?:[\w\s*]|\/\*[^]*?\*\/|\/\/.*)+/.exec(surveyor.text.slice(fn.start, fn.end));
  const nameAt = keywords ? fn.start + keywords[0].length : undefined;
  const site = addSite(surveyor, { kind: 'hoisted', at, variable, nameAt, path, definitions: [] as number[] });
  if (isConstructor(surveyor, fn, path.at(-1)!)) readConstructor(surveyor, fn, path.at(-1)!, site);
  else site.definitions.push(define(surveyor, fn, path));
}

function readStatement(surveyor: Surveyor, node: Oxc.Node | null | undefined, scope: Scope): void {
  switch (node?.type) {
    case 'ExportNamedDeclaration':
      return readStatement(surveyor, node.declaration, scope);
    case 'ExportDefaultDeclaration':
      if (node.declaration.type.endsWith('Declaration')) return readStatement(surveyor, node.declaration, scope);
      return surveyor.readValue(node.declaration, { path: ['default'], inferredName: 'default' });
    case 'ClassDeclaration':
      return node.declare ? undefined : void readClass(surveyor, node, {});
    case 'VariableDeclaration':
      for (const { id, init } of node.declare ? [] : node.declarations) {
        for (const name of namesIn(id)) declare(surveyor, name, scope);
        if (init && id.type === 'Identifier') readAssigned(surveyor, init, {}, id.name);
        else if (init) surveyor.readValue(init, {});
      }
      return;
    case 'ExpressionStatement':
      return surveyor.readValue(node.expression, {});
    case 'ReturnStatement':
      return node.argument ? surveyor.readValue(node.argument, scope.result) : undefined;
    case 'BlockStatement':
      return readScope(surveyor, node.body, scope);
    case 'IfStatement':
      return [node.consequent, node.alternate].forEach((inner) => readStatement(surveyor, inner, scope));
    case 'TryStatement':
      return [node.block, node.handler?.body, node.finalizer].forEach((inner) => readStatement(surveyor, inner, scope));
    case 'TSModuleDeclaration':
      if (node.declare || node.body?.type !== 'TSModuleBlock' || node.id.type !== 'Identifier') return;
      return readScope(surveyor, node.body.body, { prefix: [...scope.prefix, node.id.name], result: {} });
    default:
      return;
  }
}

/** Variables that may hold a function, so that a later pointcut can replace it there. */
function readVariables(surveyor: Surveyor, statement: Oxc.Node): void {
  const node = unexported(statement);
  const add = (variable: string, keyword?: string): void => {
    const start = keyword === 'const' ? node.start : statement.start;
    const range = keyword === undefined ? undefined : { start, end: start + keyword.length };
    addSite(surveyor, { kind: 'variable', at: statement.end, variable, keyword: range, path: [], definitions: [] });
  };
  if (statement.type === 'ExportDefaultDeclaration' && mayBeFunction(node)) {
    const keywords = /^export[ \t]+default/.exec(surveyor.text.slice(statement.start, node.start));
    if (keywords) add(DEFAULT_VARIABLE, keywords[0]);
  }
  if (node.type !== 'VariableDeclaration' || node.declare || node.kind.endsWith('using')) return;
  const isConst = node.kind === 'const';
  // Assigning to a constant must still throw.
  if (isConst && node.declarations.some(({ id }) => namesIn(id).some((name) => surveyor.usage.assigned.has(name))))
    return;
  const names = node.declarations.flatMap(({ id, init }) => (!init || mayBeFunction(init) ? namesIn(id) : []));
  for (const name of names) if (!isCompilerHelper(name)) add(name, isConst ? 'const' : undefined);
}

function mayBeFunction(node: Oxc.Node): boolean {
  return /^(Identifier|(\w*Function|Call|Member|Assignment|Conditional|Logical|Await)Expression)$/.test(
    bare(node).type,
  );
}

/** Loops and callbacks fill objects under names that only the running program knows. */
function readFilled(surveyor: Surveyor, statement: Oxc.Node): void {
  if (!/^(Expression|For\w*|(Do)?While|Switch|Labeled|If)Statement$/.test(statement.type)) return;
  if (!/\]\s*=|definePropert|assign/.test(surveyor.text.slice(statement.start, statement.end))) return;
  const chains = new Map<string, string[]>();
  walk(statement, (node, parent) => {
    // A function that is stored does not run now.
    if (node.type.includes('Function') && parent?.type !== 'CallExpression') return false;
    const holder = filledBy(node);
    const chain = holder && chainOf(holder);
    if (chain && chain[0] !== 'this') chains.set(chain.join('.'), chain);
    return node.type !== 'ClassBody';
  });
  for (const [root, ...keys] of chains.values()) {
    const path = root!.startsWith('global') ? undefined : pathOfChain(surveyor, [root!, ...keys]);
    if (path) addSite(surveyor, { kind: 'filled', at: statement.end, root: root!, keys, path, definitions: [] });
  }
}

function filledBy(node: Oxc.Node): Oxc.Node | undefined {
  if (node.type === 'AssignmentExpression') {
    const left = bare(node.left);
    return left.type === 'MemberExpression' && !chainOf(left) && mayBeFunction(node.right) ? left.object : undefined;
  }
  if (node.type !== 'CallExpression') return undefined;
  const isComputed = node.arguments[1]?.type !== 'Literal';
  return isComputed && /^Object\.(defineProperty|assign)$/.test(calleeName(node) ?? '') ? node.arguments[0] : undefined;
}
