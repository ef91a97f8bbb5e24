// Functions that a compiler wrote, and that a reader of the source would not know.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper } from '../compiler-names.js';
import {
  calleeName,
  chainOf,
  lastNameOf,
  loweredBodyOf,
  loweredFunctionIn,
  namespaceIn,
  returnedBy,
} from '../syntax.js';
import { destinationOf, nameGivenTo, valueOf } from './holders.js';
import type { FunctionSyntax, Position, Syntax } from './visitor.js';

/** These take functions that the compiler wrote around the app's code, or getters of exports. */
const TAKES_GENERATED =
  /^_+(awaiter|async|generator|asyncGenerator|async_?to_?generator|regenerator\w*|ts_generator|export|esDecorate|commonJS\w*|esm\w*)$/i;

/** Whether a function is one of a compiler's helpers. So is all that stands inside it. */
export function isHelper(fn: FunctionSyntax): boolean {
  let value = valueOf(fn);
  // tsc makes some in a function that it calls at once.
  if (value.parent!.node.type === 'CallExpression') value = valueOf(value.parent!);
  return isCompilerHelper(fn.node.id?.name) || isCompilerHelper(nameGivenTo(value));
}

/** Whether a compiler wrote the function itself. What stands inside it may well be the app's. */
export function isScaffolding(fn: FunctionSyntax, syntax: Syntax): boolean {
  if (fn.node.id && syntax.variableIs(fn.node.id.name, 'async-body')) return true;
  if (isWebpackRuntime(fn) || (fn.within && isWebpackLoader(fn.within))) return true;
  let at: Position = fn;
  while (/^(Property|ObjectExpression)$/.test(at.parent!.node.type)) at = at.parent!;
  const call = at.parent!.node;
  if (call.type !== 'CallExpression') return false;
  const [first] = call.arguments;
  if (call.callee === fn.node) {
    const isNamespace = call.arguments.length === 1 && namespaceIn(first!) !== undefined;
    return loweredFunctionIn(call) !== undefined || isNamespace || makesClass(fn) || wrapsFile(at.parent!);
  }
  return TAKES_GENERATED.test(helperNameOf(call)) || isExportGetter(fn);
}

const WEBPACK_LOADER = /^__(webpack|nccwpck)_require__$/;

/** `__webpack_require__` and the functions on it, in a bundle that is read without its map. */
function isWebpackLoader(fn: FunctionSyntax): boolean {
  const destination = fn.node.id ?? destinationOf(fn);
  return WEBPACK_LOADER.test((destination && chainOf(destination)?.[0]) ?? '');
}

/** The loader, and the function around each module. */
function isWebpackRuntime(fn: FunctionSyntax): boolean {
  const table = fn.parent!.node.type === 'Property' ? fn.parent!.parent! : fn.parent!;
  return isWebpackLoader(fn) || (table.parent !== undefined && nameGivenTo(table) === '__webpack_modules__');
}

const DECORATOR_STATE = /^_(classDecorators|(instance|static)ExtraInitializers|\w+_decorators)$/;

/** `var Cart = (function () { function Cart() {} … })()` for ES5, or what tsc puts around a class with decorators. */
function makesClass(fn: FunctionSyntax): boolean {
  const { body } = fn.node;
  const name = nameGivenTo(valueOf(fn.parent!));
  const isSign = (statement: Oxc.Node): boolean =>
    statement.type === 'FunctionDeclaration'
      ? statement.id?.name === name && /^\p{Lu}/u.test(name ?? '')
      : statement.type === 'VariableDeclaration' &&
        DECORATOR_STATE.test(lastNameOf(statement.declarations[0]!.id) ?? '');
  return body?.type === 'BlockStatement' && body.body.some(isSign);
}

/** tsx runs a CommonJS file as `__filename = "…"; (() => { … })()`. */
function wrapsFile(call: Position): boolean {
  const program = call.parent!.parent?.node;
  const before = program?.type === 'Program' && program.body.at(-1) === call.parent!.node && program.body.at(-2);
  const assignment = before && before.type === 'ExpressionStatement' ? before.expression : undefined;
  return assignment?.type === 'AssignmentExpression' && lastNameOf(assignment.left) === '__filename';
}

/** `_regenerator` for Babel's `_regenerator().mark(…)`. */
function helperNameOf(call: Oxc.CallExpression): string {
  const owner = call.callee.type === 'MemberExpression' ? call.callee.object : undefined;
  return (owner && calleeName(owner)) ?? calleeName(call) ?? '';
}

/** The getter in `Object.defineProperty(exports, 'name', { get: function () { return other.name } })`. */
export function isExportGetter({ node, parent }: FunctionSyntax): boolean {
  const call = parent?.parent?.parent?.node;
  if (call?.type !== 'CallExpression' || calleeName(call) !== 'Object.defineProperty') return false;
  const [only] = node.body?.type === 'BlockStatement' ? node.body.body : [];
  const returnsName =
    only?.type === 'ReturnStatement' && /^(Identifier|MemberExpression)$/.test(only.argument?.type ?? '');
  return returnsName && chainOf(call.arguments[0]!)?.at(-1) === 'exports' && isGetter(parent!.node);
}

function isGetter(property: Oxc.Node): boolean {
  return property.type === 'Property' && property.key.type === 'Identifier' && property.key.name === 'get';
}

/** Whether a plain function is what a compiler made of an `async` one. */
export function isLowered({ node }: FunctionSyntax, syntax: Syntax): boolean {
  if (node.async || node.generator) return false;
  const call = returnedBy(node.body!);
  // Babel leaves `return _login.apply(this, arguments)`.
  const [variable = '', method] = (call?.type === 'CallExpression' && chainOf(call.callee)) || [];
  return (method === 'apply' && syntax.variableIs(variable, 'async-body')) || loweredBodyOf(node) !== undefined;
}
