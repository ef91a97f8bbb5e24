// Finds the functions, classes and objects in an expression that runs while the file loads.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper } from '../../compiler-names.js';
import { type FunctionNode, walk } from '../../parse.js';
import { bare, functionIn, keyName } from '../../syntax.js';
import { accessorName, type Path } from '../table.js';
import { readAssigned, readComputed } from './assignments.js';
import { readCall } from './calls.js';
import { isConstructor, readClass, readConstructorFunction } from './classes.js';
import { addValue, define, partOf, type Reader, type Target } from './reader.js';

const MAY_DEFINE = /^(\w*Function|Class|Object|Call|New|Assignment)Expression$/;

export function readValue(reader: Reader, expression: Oxc.Node, target: Target): void {
  const fn = functionIn(expression);
  if (fn) return readFunction(reader, fn, target);
  const node = bare(expression);
  switch (node.type) {
    case 'CallExpression':
    case 'NewExpression':
      return readCall(reader, node, target);
    case 'SequenceExpression':
      if (!target.isField) for (const inner of node.expressions.slice(0, -1)) readValue(reader, inner, {});
      return readValue(reader, node.expressions.at(-1)!, partOf(target));
    case 'ConditionalExpression':
      if (!target.isField) readValue(reader, node.test, {});
      readValue(reader, node.consequent, partOf(target));
      return readValue(reader, node.alternate, partOf(target));
    case 'LogicalExpression':
      readValue(reader, node.left, partOf(target));
      return readValue(reader, node.right, partOf(target));
    default:
      // Of what each instance gets anew, only a function is a method.
      if (target.isField) return;
  }
  switch (node.type) {
    case 'ClassExpression':
      return readClass(reader, node, target);
    case 'ObjectExpression':
      return readLiteral(reader, node, target.path ?? [], target);
    case 'ArrayExpression':
      for (const element of node.elements.filter((one) => one !== null)) {
        const isContainer = /^(Object|Array)Expression$/.test(bare(element).type);
        readValue(reader, element, isContainer ? partOf(target) : {});
      }
      return;
    case 'AssignmentExpression':
      return readAssigned(reader, node, { path: target.path });
    case 'AwaitExpression':
      return readValue(reader, node.argument, partOf(target));
    default:
      return readParts(reader, node);
  }
}

/** Any other expression passes no name on, but its parts may have their own. */
function readParts(reader: Reader, node: Oxc.Node): void {
  walk(node, (inner) => {
    if (!MAY_DEFINE.test(inner.type)) return true;
    readValue(reader, inner, {});
    return false;
  });
}

function readFunction(reader: Reader, fn: FunctionNode, target: Target, isMethod: boolean = false): void {
  const ownName = fn.id ? reader.marks.nameAsWritten(fn.id.name) : undefined;
  if (isCompilerHelper(ownName)) return;
  // In `const list = wrap(function list() {})`, the result already has that name.
  if (!target.path && (ownName === undefined || reader.handlerNames.get(fn) === ownName)) return;
  const path = target.path?.length ? target.path : [ownName ?? 'default'];
  const name = path.at(-1)!;
  if (name === 'constructor') return readConstructorFunction(reader, fn, path.at(-3) ?? 'default');
  // A method that happens to have a capital, such as `GET`, uses `this` too.
  const mayConstruct = !isMethod && !target.isField && (path.length === 1 || reader.syntax.nameIs(name, 'constructed'));
  if (mayConstruct && isConstructor(reader.syntax, reader.syntaxOf(fn), name))
    readConstructorFunction(reader, fn, name);
  else define(reader, fn, path, target);
}

function readLiteral(reader: Reader, node: Oxc.ObjectExpression, path: Path, target: Target): void {
  const { obstacle } = target;
  const { properties } = node;
  const holdsFunction = properties.some(
    (one) => one.type === 'Property' && one.kind === 'init' && functionIn(one.value),
  );
  const isToBeFilled = properties.length === 0 && path.length === 1 && !reader.isInLoop;
  if (holdsFunction || isToBeFilled) addValue(reader, node, path, target);
  for (const property of properties) {
    if (property.type === 'SpreadElement') {
      readValue(reader, property.argument, /Call|New/.test(property.argument.type) ? {} : { path });
      continue;
    }
    const { kind, value } = property;
    const key = keyName(property.key, property.computed);
    const fn = functionIn(value);
    if (key === undefined) readComputed(reader, value, path, property.key);
    else if (kind !== 'init') define(reader, fn!, [...path, accessorName(kind, key)], { obstacle }, 'accessor');
    else if (!fn) readValue(reader, value, { path: key === '__proto__' ? path : [...path, key], obstacle });
    else if (key !== '__proto__') readFunction(reader, fn, { path: [...path, key], obstacle }, property.method);
  }
}
