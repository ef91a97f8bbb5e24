// A function that is called where it stands is more of the file's top level, and so is a UMD factory given to it.
import type * as Oxc from 'oxc-parser';
import type { FunctionNode } from '../parse.js';
import { bare, chainOf, functionIn, lastNameOf } from '../syntax.js';
import type { Path } from './survey.js';
import { pathOf, type Scope, type Surveyor, type Target } from './surveyor.js';
import { variablesInside } from './variables.js';

/** False if the callee is not written in place, and the call is still to be read. */
export function readImmediateCall(
  surveyor: Surveyor,
  node: Oxc.CallExpression | Oxc.NewExpression,
  { path }: Target,
): boolean {
  const callee = bare(node.callee);
  const isIndirect = callee.type === 'MemberExpression' && /^(call|apply)$/.test(lastNameOf(callee)!);
  const fn = functionIn(isIndirect ? callee.object : callee);
  if (!fn || fn.generator) return false;
  const isNew = node.type === 'NewExpression';
  if (fn.id && !isNew) surveyor.readValue(fn, {});

  const given = node.arguments.slice(isIndirect ? 1 : 0);
  const namespace = given.length === 1 ? namespaceOf(surveyor, given[0]!) : undefined;
  const parameters = namespace ? [namespace] : given.map((argument) => pathOf(surveyor, argument));
  const self = isNew ? path : isIndirect ? pathOf(surveyor, node.arguments[0]) : undefined;
  readBody(surveyor, fn, { parameters, self }, { prefix: namespace ?? [], result: { path } });
  for (const argument of namespace ? [] : given) {
    const factory = functionIn(argument);
    if (factory) readBody(surveyor, factory, { parameters: [] }, { prefix: [], result: { path: path ?? [] } });
    else surveyor.readValue(argument, {});
  }
  return true;
}

/** TypeScript passes a namespace as `N || (N = {})`, and a nested one as `N = outer.N || (outer.N = {})`. */
function namespaceOf(surveyor: Surveyor, node: Oxc.Node): Path | undefined {
  if (node.type !== 'LogicalExpression' && node.type !== 'AssignmentExpression') return undefined;
  if (node.operator === '=') return namespaceOf(surveyor, node.right);
  return node.operator.startsWith('||') && chainOf(node.left) ? pathOf(surveyor, node.left) : undefined;
}

/** The paths that a function's parameters and `this` stand for, where they are known. */
interface Given {
  readonly parameters: readonly (Path | undefined)[];
  readonly self?: Path;
}

function readBody(surveyor: Surveyor, fn: FunctionNode, { parameters, self }: Given, scope: Scope): void {
  // The engine warns of any statement that asm.js does not allow.
  if (!fn.body || /^\{\s*["']use asm/.test(surveyor.text.slice(fn.body.start, fn.body.start + 100))) return;
  const outer = surveyor.variables;
  surveyor.variables = variablesInside(outer);
  if (self) surveyor.variables.set('this', self);
  fn.params.forEach((parameter, index) => {
    if (parameter.type === 'Identifier') surveyor.variables.set(parameter.name, parameters[index] ?? [parameter.name]);
  });
  if (fn.body.type === 'BlockStatement') surveyor.readScope(fn.body.body, scope);
  else surveyor.readValue(fn.body, scope.result);
  surveyor.variables = outer;
}
