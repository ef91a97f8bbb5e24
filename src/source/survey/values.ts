// Finds the functions, classes and objects in an expression that runs while the file loads.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper } from '../compiler-names.js';
import { type FunctionNode, walk } from '../parse.js';
import { bare, functionIn, keyName } from '../syntax.js';
import { readAssigned, readComputed } from './assignments.js';
import { readCall } from './calls.js';
import { isConstructor, readClass, readConstructor } from './classes.js';
import type { Path } from './survey.js';
import { define, enclose, listAtSite, partOf, type Surveyor, type Target } from './surveyor.js';

const MAY_DEFINE = /^(\w*Function|Class|Object|Call|New|Assignment)Expression$/;

export function readValue(surveyor: Surveyor, expression: Oxc.Node, target: Target): void {
  const fn = functionIn(expression);
  if (fn) return readFunction(surveyor, expression, fn, target);
  const node = bare(expression);
  switch (node.type) {
    case 'CallExpression':
    case 'NewExpression':
      return readCall(surveyor, node, target);
    case 'SequenceExpression':
      if (!target.instanceOf) for (const inner of node.expressions.slice(0, -1)) readValue(surveyor, inner, {});
      return readValue(surveyor, node.expressions.at(-1)!, partOf(target));
    case 'ConditionalExpression':
      if (!target.instanceOf) readValue(surveyor, node.test, {});
      readValue(surveyor, node.consequent, partOf(target));
      return readValue(surveyor, node.alternate, partOf(target));
    case 'LogicalExpression':
      readValue(surveyor, node.left, partOf(target));
      return readValue(surveyor, node.right, partOf(target));
    default:
      // Of what each instance gets anew, only a function is worth the cost.
      if (target.instanceOf) return;
  }
  switch (node.type) {
    case 'ClassExpression':
      return readClass(surveyor, node, target);
    case 'ObjectExpression':
      return readLiteral(surveyor, node, target.path ?? [], target);
    case 'ArrayExpression':
      for (const element of node.elements.filter((one) => one !== null)) {
        const isContainer = /^(Object|Array)Expression$/.test(bare(element).type);
        readValue(surveyor, element, isContainer ? partOf(target) : {});
      }
      return;
    case 'AssignmentExpression':
      return readAssigned(surveyor, node, { path: target.path });
    case 'AwaitExpression':
      return readValue(surveyor, node.argument, partOf(target));
    default:
      return readParts(surveyor, node);
  }
}

/** Any other expression passes no name on, but its parts may have their own. */
function readParts(surveyor: Surveyor, node: Oxc.Node): void {
  walk(node, (inner) => {
    if (!MAY_DEFINE.test(inner.type)) return true;
    readValue(surveyor, inner, {});
    return false;
  });
}

/** `start` is given for a method, whose text begins in front of its function. */
function readFunction(
  surveyor: Surveyor,
  expression: Oxc.Node,
  fn: FunctionNode,
  target: Target,
  start?: number,
): void {
  const ownName = fn.id ? surveyor.marks.nameAsWritten(fn.id.name) : undefined;
  if (isCompilerHelper(ownName)) return;
  // In `const list = wrap(function list() {})`, the result already has that name.
  if (!target.path && (ownName === undefined || surveyor.definedAs.get(fn) === ownName)) return;
  const path = target.path?.length ? target.path : [ownName ?? 'default'];
  const inferredName = fn === bare(expression) && !fn.id ? target.inferredName : undefined;
  const site = target.literal ?? enclose(surveyor, expression, path, target, inferredName);
  const name = path.at(-1)!;
  if (name === 'constructor') return readConstructor(surveyor, fn, path.at(-3) ?? 'default', site);
  // A method that happens to have a capital, such as `GET`, uses `this` too.
  const mayConstruct = start === undefined && (path.length === 1 || surveyor.usage.has(name, 'constructed'));
  if (mayConstruct && !target.instanceOf && isConstructor(surveyor, fn, name)) {
    return readConstructor(surveyor, fn, name, site);
  }
  listAtSite(define(surveyor, fn, path, { start, obstacle: target.obstacle }), site, target);
}

function readLiteral(surveyor: Surveyor, node: Oxc.ObjectExpression, path: Path, target: Target): void {
  const { properties } = node;
  const holdsFunction = properties.some(
    (one) => one.type === 'Property' && one.kind === 'init' && functionIn(one.value),
  );
  const isToBeFilled = properties.length === 0 && path.length === 1 && !surveyor.isInLoop;
  const site = holdsFunction || isToBeFilled ? enclose(surveyor, node, path, target) : undefined;
  for (const property of properties) {
    if (property.type === 'SpreadElement') {
      // The spread may have replaced any of them, so they must be told by their text.
      site?.definitions.splice(0);
      readValue(surveyor, property.argument, /Call|New/.test(property.argument.type) ? {} : { path });
      continue;
    }
    const key = keyName(property.key, property.computed);
    if (property.kind !== 'init') continue;
    if (key === undefined) {
      readComputed(surveyor, property.value, path, property.key);
      continue;
    }
    const inner: Target = { path: key === '__proto__' ? path : [...path, key], obstacle: target.obstacle };
    const fn = key === '__proto__' ? undefined : functionIn(property.value);
    const start = property.method ? property.start : undefined;
    if (fn) readFunction(surveyor, property.value, fn, { ...inner, literal: site }, start);
    else if (!functionIn(property.value)) readValue(surveyor, property.value, inner);
  }
}
