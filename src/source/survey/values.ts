// Finds the functions, classes and objects in an expression that runs while the file loads.
import type * as Oxc from 'oxc-parser';
import { readAssigned } from './assignments.js';
import { readCall } from './calls.js';
import { isConstructor, readClass, readConstructor } from './classes.js';
import { bare, type FunctionNode, functionIn, isCompilerHelper, keyName, writtenName } from './nodes.js';
import type { Path } from './survey.js';
import { define, enclose, list, type Surveyor, type Target } from './surveyor.js';

export function readValue(surveyor: Surveyor, expression: Oxc.Node, target: Target): void {
  const fn = functionIn(expression);
  if (fn) return readFunction(surveyor, expression, fn, target);
  const node = bare(expression);
  // What is only one of several possible values needs a site of its own, and is given no name by the language.
  const part: Target = { path: target.path, instanceOf: target.instanceOf, obstacle: target.obstacle };
  const read = (inner: Oxc.Node | null, innerTarget: Target = part): void => {
    if (inner) readValue(surveyor, inner, innerTarget);
  };
  switch (node.type) {
    case 'CallExpression':
    case 'NewExpression':
      return readCall(surveyor, node, target);
    case 'SequenceExpression':
      if (!target.instanceOf) node.expressions.slice(0, -1).forEach((inner) => read(inner, {}));
      return read(node.expressions.at(-1)!);
    case 'ConditionalExpression':
      read(node.consequent);
      return read(node.alternate);
    case 'LogicalExpression':
      read(node.left);
      return read(node.right);
    default:
      if (target.instanceOf) return;
  }
  switch (node.type) {
    case 'ClassExpression':
      return void readClass(surveyor, node, target);
    case 'ObjectExpression':
      return target.path && readLiteral(surveyor, node, target.path, target);
    case 'ArrayExpression':
      for (const element of node.elements)
        read(element, element && isContainer(element) ? { path: target.path ?? [] } : {});
      return;
    case 'AssignmentExpression':
      return readAssigned(surveyor, node, { path: target.path });
    case 'AwaitExpression':
      return read(node.argument);
    case 'UnaryExpression':
    case 'SpreadElement':
      return read(node.argument, {});
    case 'MemberExpression':
      return functionIn(node.object) ? undefined : read(node.object, {});
    default:
      return;
  }
}

function isContainer(node: Oxc.Node): boolean {
  return bare(node).type === 'ObjectExpression' || bare(node).type === 'ArrayExpression';
}

function readFunction(
  surveyor: Surveyor,
  expression: Oxc.Node,
  fn: FunctionNode,
  target: Target,
  start?: number,
): void {
  const ownName = fn.id ? writtenName(fn.id.name) : undefined;
  if (isCompilerHelper(ownName) || (!target.path && ownName === undefined)) return;
  const path = target.path?.length ? target.path : [ownName ?? 'default'];
  const inferredName = fn === bare(expression) && !fn.id ? target.inferredName : undefined;
  const site = target.literal ?? enclose(surveyor, expression, path, target, inferredName);
  const name = path.at(-1) === 'constructor' ? (path.at(-3) ?? 'default') : path.at(-1)!;
  // A method that happens to have a capital, such as `GET`, uses `this` too.
  const mayConstruct = start === undefined && (path.length === 1 || surveyor.usage.constructed.has(name));
  if (path.at(-1) === 'constructor' || (mayConstruct && !target.instanceOf && isConstructor(surveyor, fn, name))) {
    return readConstructor(surveyor, fn, name, site);
  }
  list(define(surveyor, fn, path, { start, obstacle: target.obstacle }), site, target);
}

function readLiteral(surveyor: Surveyor, node: Oxc.ObjectExpression, path: Path, target: Target): void {
  const { properties } = node;
  const holdsFunction = properties.some(
    (one) => one.type === 'Property' && one.kind === 'init' && functionIn(one.value),
  );
  // An empty object is there to be filled.
  const isOfInterest = holdsFunction || (properties.length === 0 && path.length === 1);
  const site = isOfInterest ? enclose(surveyor, node, path, target) : undefined;
  for (const property of properties) {
    if (property.type === 'SpreadElement') {
      // The spread may have replaced any of them, so they must be told by their text.
      site?.definitions.splice(0);
      continue;
    }
    const key = keyName(property.key, property.computed);
    if (property.kind !== 'init' || key === undefined || key === '__proto__') continue;
    const inner: Target = { path: [...path, key], literal: site, obstacle: target.obstacle };
    const fn = functionIn(property.value);
    if (fn) readFunction(surveyor, property.value, fn, inner, property.method ? property.start : undefined);
    else readValue(surveyor, property.value, { ...inner, literal: undefined });
  }
}
