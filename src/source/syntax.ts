// Questions about single nodes that the table of functions and the outline must answer alike, or a method would get the
// declaration of another. They hold for code as people write it and as compilers emit it.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper, MAKES_ASYNC_FUNCTION, RUNS_ASYNC_BODY } from './compiler-names.js';
import { type FunctionNode, isFunction } from './parse.js';

/** Looks through TypeScript's casts and the node around a `?.` chain, which change neither a value nor its name. */
export function bare(node: Oxc.Node): Oxc.Node {
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TSInstantiationExpression':
    case 'ChainExpression':
      return bare(node.expression);
    default:
      return node;
  }
}

/** `f` for `(0, f)`. An anonymous function takes no name through the commas, so an edit must not look through them. */
export function lastOperandOf(expression: Oxc.Node): Oxc.Node {
  const node = bare(expression);
  return node.type === 'SequenceExpression' ? lastOperandOf(node.expressions.at(-1)!) : node;
}

/** The key that a string, a number or a template without holes spells. */
export function textOf(node: Oxc.Node | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0)
    return node.quasis[0]?.value.cooked ?? undefined;
  const isKey = node?.type === 'Literal' && (typeof node.value === 'string' || typeof node.value === 'number');
  return isKey ? String(node.value) : undefined;
}

/** The name of a property or member, where the source shows it. */
export function keyName(key: Oxc.Node, computed: boolean): string | undefined {
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  if (!computed && key.type === 'Identifier') return key.name;
  const names = computed ? chainOf(key) : undefined;
  return names?.length === 2 && names[0] === 'Symbol' ? `[Symbol.${names[1]}]` : textOf(key);
}

type Property = Exclude<Oxc.ObjectPropertyKind, Oxc.SpreadElement>;

/** The properties of an object literal by name, without its spreads. Of any other node, none. */
export function propertiesOf(node: Oxc.Node | null | undefined): Map<string | undefined, Property> {
  const properties = node?.type === 'ObjectExpression' ? node.properties : [];
  const plain = properties.filter((one) => one.type === 'Property');
  return new Map(plain.map((one) => [keyName(one.key, one.computed), one]));
}

/** The last name in `a.b["c"]`; `[]` where it is computed. */
export function lastNameOf(node: Oxc.Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  return node.type === 'MemberExpression' ? (keyName(node.property, node.computed) ?? '[]') : undefined;
}

/** The names in `a.b["c"]`, starting with a variable or `this`. */
export function chainOf(expression: Oxc.Node): string[] | undefined {
  const node = bare(expression);
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'ThisExpression') return ['this'];
  if (node.type !== 'MemberExpression' || node.property.type === 'PrivateIdentifier') return undefined;
  const key = node.computed ? textOf(node.property) : keyName(node.property, false);
  const holder = key === undefined ? undefined : chainOf(node.object);
  return holder && [...holder, key!];
}

/** `Object.freeze`; for `(0, tslib_1.__awaiter)` and the like, only the helper's own name. */
export function calleeName(node: Oxc.Node): string | undefined {
  if (node.type !== 'CallExpression') return undefined;
  const names = chainOf(lastOperandOf(node.callee));
  // Babel imports a helper as `(0, _asyncToGenerator2.default)`, and SWC as `_async_to_generator._`.
  if (names?.length === 2 && /^(default|_)$/.test(names[1]!) && isCompilerHelper(names[0])) names.pop();
  return isCompilerHelper(names?.at(-1)) ? names!.at(-1)!.replace(/\$?\d*$/, '') : names?.join('.');
}

/** The function that an expression is, also where esbuild passes it through `__name`, or Babel has lowered it. */
export function functionIn(expression: Oxc.Node): FunctionNode | undefined {
  const node = bare(expression);
  if (isFunction(node)) return node;
  const inner = calleeName(node) === '__name' ? (node as Oxc.CallExpression).arguments[0] : undefined;
  return inner && isFunction(inner) ? inner : loweredFunctionIn(node);
}

/** The `login` of Babel's `function () { var _login = _asyncToGenerator(…); return function login() {…} }()`. */
export function loweredFunctionIn(node: Oxc.Node): FunctionNode | undefined {
  const body = node.type === 'CallExpression' && isFunction(node.callee) ? node.callee.body : undefined;
  // For a field, an arrow function around that keeps `this`.
  const keeper =
    body && (node as Oxc.CallExpression).callee.type === 'ArrowFunctionExpression' ? returnedBy(body) : undefined;
  if (keeper?.type === 'CallExpression') return loweredFunctionIn(keeper);
  const [first, second] = body?.type === 'BlockStatement' ? body.body : [];
  const lowered = first?.type === 'VariableDeclaration' ? first.declarations[0]!.init : undefined;
  if (!lowered || !MAKES_ASYNC_FUNCTION.test(calleeName(lowered) ?? '')) return undefined;
  const made = second?.type === 'ReturnStatement' ? second.argument : second;
  return isFunction(made) ? made : undefined;
}

/** `app.listen(port, () => …)` and the like give a server or a timer, which `explain` must not list as a method. */
function givesHandle({ callee, arguments: given }: Oxc.CallExpression): boolean {
  const name = lastNameOf(callee) ?? '';
  if (name === 'listen') return callee.type === 'MemberExpression' && given.length > 1;
  return /^(createServer|setTimeout|setInterval|setImmediate)$/.test(name);
}

/** The last function written among a call's arguments, also inside another call, and the argument that it is. */
export function inlineArgumentOf(expression: Oxc.Node): { fn: FunctionNode; argument: Oxc.Node } | undefined {
  const node = bare(expression);
  const isWrapping = node.type === 'CallExpression' && !givesHandle(node);
  const found = (isWrapping ? node.arguments : []).map((argument) => {
    const fn = functionIn(argument) ?? boundFunctionOf(argument);
    return fn ? { fn, argument } : inlineArgumentOf(argument);
  });
  return found.findLast((one) => one !== undefined);
}

/** The function in `function () {}.bind(…)`. */
export function boundFunctionOf(expression: Oxc.Node): FunctionNode | undefined {
  const node = bare(expression);
  const callee = node.type === 'CallExpression' ? node.callee : undefined;
  return callee?.type === 'MemberExpression' && lastNameOf(callee) === 'bind' ? functionIn(callee.object) : undefined;
}

/** The name that `__name` gives to a function. */
export function givenName(expression: Oxc.Node): string | undefined {
  return calleeName(expression) === '__name' ? textOf((expression as Oxc.CallExpression).arguments[1]) : undefined;
}

/** What a function's body ends by returning. */
export function returnedBy(body: Oxc.Node): Oxc.Node | undefined {
  if (body.type !== 'BlockStatement') return body;
  const last = body.body.at(-1);
  return last?.type === 'ReturnStatement' ? (last.argument ?? undefined) : undefined;
}

/** The generator into which a compiler has moved the body of an `async` function. */
export function loweredBodyOf({ body }: FunctionNode): FunctionNode | undefined {
  // What the body needs of `super` or `this` is captured in front of the call.
  const returned = body && returnedBy(body);
  if (returned?.type !== 'CallExpression') return undefined;
  if (RUNS_ASYNC_BODY.test(calleeName(returned) ?? '')) return returned.arguments.map(functionIn).at(-1);
  // Babel calls `_asyncToGenerator(function* () {…})`, directly or by `apply`.
  const maker = returned.callee.type === 'MemberExpression' ? returned.callee.object : returned.callee;
  return MAKES_ASYNC_FUNCTION.test(calleeName(maker) ?? '') ? inlineArgumentOf(maker)?.fn : undefined;
}

/** The variables that a pattern declares or assigns. */
export function namesIn(pattern: Oxc.Node | null): string[] {
  const node = pattern && bare(pattern);
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'ObjectPattern':
      return node.properties.flatMap((one) => namesIn(one.type === 'RestElement' ? one : one.value));
    case 'ArrayPattern':
      return namesInAll(node.elements);
    case 'AssignmentPattern':
      return namesIn(node.left);
    case 'RestElement':
      return namesIn(node.argument);
    default:
      return [];
  }
}

/** The same for several. It is called for each function, where `flatMap` is too slow. */
export function namesInAll(patterns: readonly (Oxc.Node | null)[]): string[] {
  const names: string[] = [];
  for (const pattern of patterns) names.push(...namesIn(pattern));
  return names;
}

export function mayBeFunction(expression: Oxc.Node): boolean {
  const { type } = bare(expression);
  return /^(Identifier|(\w*Function|Call|Member|Assignment|Conditional|Logical|Sequence|Await)Expression)$/.test(type);
}

/** TypeScript passes a namespace or an enum as `N || (N = {})`, and a nested one as `N = outer.N || (outer.N = {})`. */
export function namespaceIn(node: Oxc.Node): Oxc.Node | undefined {
  if (node.type !== 'LogicalExpression' && node.type !== 'AssignmentExpression') return undefined;
  if (node.operator === '=') return namespaceIn(node.right);
  return node.operator.startsWith('||') && chainOf(node.left) ? node.left : undefined;
}

/** Without TypeScript's `this`. */
export function parametersOf({ params }: Pick<FunctionNode, 'params'>): Oxc.ParamPattern[] {
  return params[0]?.type === 'Identifier' && params[0].name === 'this' ? params.slice(1) : params;
}

/** None for a pattern. */
export function parameterNameOf(node: Oxc.Node): string | undefined {
  if (node.type === 'TSParameterProperty') return parameterNameOf(node.parameter);
  if (node.type === 'AssignmentPattern') return parameterNameOf(node.left);
  if (node.type === 'RestElement') return parameterNameOf(node.argument);
  return node.type === 'Identifier' ? node.name : undefined;
}
