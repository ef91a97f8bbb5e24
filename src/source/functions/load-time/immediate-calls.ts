// A function that is called where it stands is more of the file's top level, and so is a UMD factory given to it.
import type * as Oxc from 'oxc-parser';
import type { FunctionNode } from '../../parse.js';
import { bare, functionIn, lastNameOf, namespaceIn } from '../../syntax.js';
import type { Path } from '../table.js';
import { pathOf, type Scope, type Reader, type Target } from './reader.js';
import { variablesInside } from './variables.js';

/** False if the callee is not written in place, and the call is still to be read. */
export function readImmediateCall(
  reader: Reader,
  node: Oxc.CallExpression | Oxc.NewExpression,
  { path }: Target,
): boolean {
  const callee = bare(node.callee);
  const isIndirect = callee.type === 'MemberExpression' && /^(call|apply)$/.test(lastNameOf(callee)!);
  const fn = functionIn(isIndirect ? callee.object : callee);
  if (!fn || fn.generator) return false;
  const isNew = node.type === 'NewExpression';
  if (fn.id && !isNew) reader.readValue(fn, {});

  const given = node.arguments.slice(isIndirect ? 1 : 0);
  const namespace = given.length === 1 ? pathOf(reader, namespaceIn(given[0]!)) : undefined;
  const parameters = namespace ? [namespace] : given.map((argument) => pathOf(reader, argument));
  const self = isNew ? path : isIndirect ? pathOf(reader, node.arguments[0]) : undefined;
  readBody(reader, fn, { parameters, self }, { prefix: namespace ?? [], result: { path } });
  for (const argument of namespace ? [] : given) {
    const factory = functionIn(argument);
    if (factory) readBody(reader, factory, { parameters: [] }, { prefix: [], result: { path: path ?? [] } });
    else reader.readValue(argument, {});
  }
  return true;
}

/** The paths that a function's parameters and `this` stand for, where they are known. */
interface Given {
  readonly parameters: readonly (Path | undefined)[];
  readonly self?: Path;
}

function readBody(reader: Reader, fn: FunctionNode, { parameters, self }: Given, scope: Scope): void {
  if (!fn.body) return;
  const { variables, isInAsync } = reader;
  reader.variables = variablesInside(variables);
  reader.isInAsync ||= fn.async;
  if (self) reader.variables.set('this', self);
  fn.params.forEach((parameter, index) => {
    if (parameter.type === 'Identifier') reader.variables.set(parameter.name, parameters[index] ?? [parameter.name]);
  });
  if (fn.body.type === 'BlockStatement') reader.readScope(fn.body.body, scope);
  else reader.readValue(fn.body, scope.result);
  Object.assign(reader, { variables, isInAsync });
}
