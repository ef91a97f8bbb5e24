// Calls that a file makes while it loads: what they are given, and what they return.
import type * as Oxc from 'oxc-parser';
import {
  bare,
  calleeName,
  chainOf,
  type FunctionNode,
  functionIn,
  isCompilerHelper,
  keyName,
  textOf,
} from './nodes.js';
import type { Path } from './survey.js';
import { define, enclose, list, pathOf, type Surveyor, type Target } from './surveyor.js';

type Call = Oxc.CallExpression | Oxc.NewExpression;

export function readCall(surveyor: Surveyor, node: Call, target: Target): void {
  if (readKnownCall(surveyor, node, target) || readImmediateCall(surveyor, node, target)) return;
  const inline = node.type === 'CallExpression' ? inlineFunctionOf(node) : undefined;
  const { path } = target;
  if (path && (inline || !target.instanceOf)) {
    const site = enclose(surveyor, node, path, target);
    const named = path.length > 0 ? path : ['default'];
    if (inline) list(define(surveyor, inline, named, { wrapped: true, obstacle: target.obstacle }), site, target);
  }
  if (target.instanceOf) return;
  const callee = bare(node.callee);
  if (callee.type === 'ClassExpression') surveyor.readValue(callee, { path });
  else if (!functionIn(callee)) surveyor.readValue(callee, {});
  for (const argument of node.arguments) {
    // In `const list = wrap(function list() {})`, the result already has that name.
    if (path && functionIn(argument)?.id?.name === (path.at(-1) ?? 'default')) continue;
    surveyor.readValue(argument, bare(argument).type === 'ObjectExpression' ? { path: path ?? [] } : {});
  }
}

function inlineFunctionOf({ arguments: given }: Oxc.CallExpression): FunctionNode | undefined {
  const nested = (node: Oxc.Node): FunctionNode | undefined =>
    node.type === 'CallExpression' ? inlineFunctionOf(node) : undefined;
  return given.map((one) => functionIn(one) ?? nested(bare(one))).findLast((fn) => fn !== undefined);
}

/** The language's and compilers' own ways to put a function somewhere. */
function readKnownCall(surveyor: Surveyor, node: Call, target: Target): boolean {
  const name = calleeName(node);
  const [first, second, third] = node.arguments;
  const holder = (): Path | undefined => pathOf(surveyor, first);
  const at = (key: string | undefined, path = holder()): Path | undefined =>
    path && key !== undefined ? [...path, key] : undefined;
  switch (name) {
    case 'Object.freeze':
    case 'Object.seal':
    case 'Object.preventExtensions':
      if (first) surveyor.readValue(first, { path: target.path, instanceOf: target.instanceOf });
      return true;
    case '__runInitializers':
      surveyor.readValue(node.arguments.at(-1) ?? node.callee, { path: target.path, instanceOf: target.instanceOf });
      return true;
    default:
      if (target.instanceOf) return isCompilerHelper(name);
  }
  switch (name) {
    case 'Object.assign':
    case '__assign':
    case '__spreadValues':
    case '__spreadProps':
      for (const argument of node.arguments) surveyor.readValue(argument, { path: holder() ?? target.path });
      return true;
    case 'Object.defineProperty':
    case 'Reflect.defineProperty':
      readDescriptor(surveyor, third, at(textOf(second)));
      return true;
    case 'Object.defineProperties':
    case 'Object.create':
      for (const [key, descriptor] of propertiesOf(second)) {
        readDescriptor(surveyor, descriptor, at(key, name === 'Object.create' ? target.path : holder()));
      }
      return true;
    case '__publicField':
    case '_defineProperty':
      if (third) surveyor.readValue(third, { path: at(textOf(second)) });
      return true;
    case '_createClass':
    case '_create_class':
      if (first && functionIn(first)) surveyor.readValue(first, { path: target.path });
      readListedMembers(surveyor, second, at('prototype'));
      readListedMembers(surveyor, third, holder());
      return true;
    default:
      return name === 'require' || isCompilerHelper(name);
  }
}

function propertiesOf(node: Oxc.Node | null | undefined): Map<string | undefined, Oxc.Node> {
  const properties = node?.type === 'ObjectExpression' ? node.properties : [];
  const plain = properties.flatMap((one) => (one.type === 'Property' && !one.method ? [one] : []));
  return new Map(plain.map((one) => [keyName(one.key, one.computed), one.value]));
}

function readDescriptor(surveyor: Surveyor, descriptor: Oxc.Node | null | undefined, path: Path | undefined): void {
  const value = propertiesOf(descriptor).get('value');
  if (value && path) surveyor.readValue(value, { path, inferredName: 'value' });
}

/** Babel's `[{ key: "name", value: function () {} }]`. */
function readListedMembers(surveyor: Surveyor, members: Oxc.Node | undefined, holder: Path | undefined): void {
  for (const descriptor of members?.type === 'ArrayExpression' && holder ? members.elements : []) {
    const key = textOf(propertiesOf(descriptor).get('key'));
    if (key !== undefined) readDescriptor(surveyor, descriptor, [...holder!, key]);
  }
}

/** A function that is called where it stands is more of the file's top level, and so is a UMD factory given to it. */
function readImmediateCall(surveyor: Surveyor, node: Call, target: Target): boolean {
  const callee = bare(node.callee);
  const isIndirect = callee.type === 'MemberExpression' && /^(call|apply)$/.test(keyName(callee.property, false) ?? '');
  const fn = node.type === 'CallExpression' ? functionIn(isIndirect ? callee.object : callee) : undefined;
  if (!fn || target.instanceOf) return false;
  if (fn.id) surveyor.readValue(fn, {});
  const given = node.arguments.slice(isIndirect ? 1 : 0);
  const namespace = given.length === 1 ? namespaceOf(surveyor, given[0]!) : undefined;
  const paths = namespace ? [namespace] : given.map((argument) => pathOf(surveyor, argument));
  readBody(surveyor, fn, paths, namespace ?? [], { path: target.path });
  for (const argument of given) {
    const factory = functionIn(argument);
    if (factory) readBody(surveyor, factory, [], [], { path: target.path ?? [] });
  }
  return true;
}

/** TypeScript passes a namespace as `N || (N = {})`, and a nested one as `N = outer.N || (outer.N = {})`. */
function namespaceOf(surveyor: Surveyor, node: Oxc.Node): Path | undefined {
  if (node.type !== 'LogicalExpression' && node.type !== 'AssignmentExpression') return undefined;
  if (node.operator === '=') return namespaceOf(surveyor, node.right);
  return node.operator.startsWith('||') && chainOf(node.left) ? pathOf(surveyor, node.left) : undefined;
}

function readBody(
  surveyor: Surveyor,
  fn: FunctionNode,
  given: (Path | undefined)[],
  prefix: Path,
  result: Target,
): void {
  // The engine warns of any statement that asm.js does not allow.
  if (fn.body && /^\{\s*["']use asm/.test(surveyor.text.slice(fn.body.start, fn.body.start + 100))) return;
  const outer = new Map(surveyor.variables);
  fn.params.forEach((parameter, index) => {
    if (parameter.type === 'Identifier') surveyor.variables.set(parameter.name, given[index] ?? [parameter.name]);
  });
  if (fn.body?.type === 'BlockStatement') surveyor.readScope(fn.body.body, { prefix, result });
  else if (fn.body) surveyor.readValue(fn.body, result);
  surveyor.variables.clear();
  for (const [name, path] of outer) surveyor.variables.set(name, path);
}
