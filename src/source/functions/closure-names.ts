// Names the functions that a file does not define while it loads, after the code around them.
import type * as Oxc from 'oxc-parser';
import type { JoinPointKind } from '../../pointcut/model.js';
import { bare, calleeName, chainOf, lastNameOf, lastOperandOf, textOf } from '../syntax.js';
import type { CompilerMarks } from './compiler-marks.js';
import { destinationOf, memberOf, nameGivenTo, valueOf } from './holders.js';
import { isConstructor } from './load-time/classes.js';
import { accessorName, CONSTRUCTOR_NAME, type Member, wordsOf } from './table.js';
import type { FunctionSyntax, Position, Syntax } from './visitor.js';

/** The code around a function: its type, and the name of the function or field that it stands in. */
export interface Surroundings {
  readonly owner: string | undefined;
  /** Empty at the top level. */
  readonly name: string;
  /** Whether `this` is an instance of the type there. */
  readonly hasInstance: boolean;
}

export interface ClosureName extends Member {
  readonly joinPoint: JoinPointKind;
}

export interface NamingContext {
  readonly syntax: Syntax;
  readonly marks: CompilerMarks;
  readonly classNames: ReadonlySet<string>;
}

/** The methods of arrays and strings that call a function before they return, with its place among the arguments. */
const CALLBACK_PLACES = new Map<string | undefined, number>([
  ...'every filter find findIndex findLast findLastIndex flatMap forEach map reduce reduceRight some sort toSorted'
    .split(' ')
    .map((name) => [name, 0] as const),
  ...['replace', 'replaceAll', 'from'].map((name) => [name, 1] as const),
]);

/** Whether a function is written for an array or string method or for `new Promise`, and so is no join point. */
export function isInlineCallback(fn: FunctionSyntax): boolean {
  if (fn.node.async || fn.node.generator) return false;
  const { node, parent } = valueOf(fn);
  const call = parent!.node;
  if (call.type === 'NewExpression') return lastNameOf(call.callee) === 'Promise' && call.arguments[0] === node;
  const callee = call.type === 'CallExpression' ? bare(call.callee) : undefined;
  // `User.find(function (error, users) {})` is a query, which calls back later.
  const [first, second] = fn.node.params;
  if (first && second && lastNameOf(callee ?? call) === 'find' && /^err(or)?$/.test(lastNameOf(first) ?? ''))
    return false;
  const place = callee?.type === 'MemberExpression' ? CALLBACK_PLACES.get(lastNameOf(callee)) : undefined;
  return place !== undefined && (call as Oxc.CallExpression).arguments[place] === node;
}

/** Two closures may get one name here. */
export function nameClosure(fn: FunctionSyntax, around: Surroundings, context: NamingContext): ClosureName {
  const { node } = fn;
  const value = node.type === 'FunctionDeclaration' ? fn : valueOf(fn);
  const member = memberOf(value);
  const written = nameGivenTo(value) ?? node.id?.name;
  const given = written && (written.startsWith('#') ? written : wordsOf(context.marks.nameAsWritten(written)));
  const name = given || `${around.name}$${takerOf(value)}`;
  const accessor = accessorOf(value);
  if (member?.type === 'MethodDefinition' && member.kind === 'constructor') return constructorOf(around.owner);
  const isPlain = !member || member.type === 'Property';
  if (isPlain && given && !accessor && isConstructorFunction(fn, value, given, context)) return constructorOf(given);

  const inherited = node.type === 'ArrowFunctionExpression' && around.hasInstance ? 'instance' : 'function';
  const { owner, kind } = (isPlain ? classOf(value, context) : undefined) ?? {
    owner: around.owner,
    kind: isPlain ? inherited : member.static ? 'static' : 'instance',
  };
  if (!accessor) return { owner, name, kind, joinPoint: 'closure' };
  return { owner, name: accessorName(accessor.kind, accessor.key ?? name), kind, joinPoint: 'accessor' };
}

function constructorOf(owner: string | undefined): ClosureName {
  return { owner, name: CONSTRUCTOR_NAME, kind: 'instance', joinPoint: 'constructor' };
}

/** As at the top level, a property with a capital is a constructor only if it is used as one. */
function isConstructorFunction(fn: FunctionSyntax, value: Position, name: string, { syntax }: NamingContext): boolean {
  const member = memberOf(value);
  if (member?.type === 'Property' && member.method) return false;
  const isProperty = member !== undefined || destinationOf(value)?.type === 'MemberExpression';
  return (!isProperty || syntax.nameIs(name, 'constructed')) && isConstructor(syntax, fn, name);
}

/** For `get total() {}`, and for the `get` in `Object.defineProperty(cart, 'total', { get() {} })`. */
function accessorOf(value: Position): { kind: 'get' | 'set'; key: string | undefined } | undefined {
  const member = memberOf(value);
  if (!member || !('kind' in member)) return undefined;
  const key = nameGivenTo(value);
  if (member.kind === 'get' || member.kind === 'set') return { kind: member.kind, key: key ?? lastNameOf(member.key) };
  if (key !== 'get' && key !== 'set') return undefined;
  const descriptor = value.parent!.parent!;
  const single = descriptor.parent!.node;
  if (single.type === 'CallExpression' && calleeName(single)?.endsWith('.defineProperty')) {
    return { kind: key, key: textOf(single.arguments[1]) ?? lastNameOf(single.arguments[1]!) };
  }
  const several = memberOf(descriptor) && descriptor.parent!.parent!.parent!.node;
  const isDescriptor = several && calleeName(several) === 'Object.defineProperties';
  return isDescriptor ? { kind: key, key: nameGivenTo(descriptor) } : undefined;
}

/** The class of `Cart.prototype.add = …`, `Cart.prototype = { add() {} }` and `Cart.create = …`. */
function classOf(value: Position, { classNames }: NamingContext): Omit<Member, 'name'> | undefined {
  const isInLiteral = memberOf(value) !== undefined;
  const destination = destinationOf(isInLiteral ? value.parent!.parent! : value);
  const holder = isInLiteral || destination?.type !== 'MemberExpression' ? destination : destination.object;
  const chain = (holder && (isInLiteral || holder !== destination) && chainOf(holder)) || [];
  if (chain.at(-1) === 'prototype' && classNames.has(chain.at(-2)!)) return { owner: chain.at(-2), kind: 'instance' };
  return !isInLiteral && classNames.has(chain.at(-1)!) ? { owner: chain.at(-1), kind: 'static' } : undefined;
}

/** The word for what takes a function: `get` in `router.get(fn)`, `return`, or `call` where it is called at once. */
function takerOf(value: Position): string {
  const parent = value.parent!;
  const { node } = parent;
  if (isCalledAtOnce(value)) return 'call';
  switch (node.type) {
    case 'CallExpression':
    case 'NewExpression':
      return calledName(node.callee);
    case 'ReturnStatement':
    case 'ArrowFunctionExpression':
      return 'return';
    case 'ArrayExpression':
    case 'SpreadElement':
    case 'AwaitExpression':
      return wordsOf(nameGivenTo(valueOf(parent)) ?? '') || takerOf(valueOf(parent));
    case 'MemberExpression':
      // `function () {}.bind(this)` goes where the call's result does.
      return parent.parent!.node.type === 'CallExpression' ? takerOf(valueOf(parent.parent!)) : 'function';
    default: {
      // Under a computed key, it goes by the variable that holds the key.
      const destination = destinationOf(value);
      const key = destination?.type === 'MemberExpression' && !memberOf(value) ? destination.property : destination;
      return wordsOf((key && lastNameOf(key)) ?? '') || 'function';
    }
  }
}

/** The last name in `a.b`, `(0, a.b)` and `a.b(c)`. */
function calledName(callee: Oxc.Node): string {
  const node = lastOperandOf(callee);
  if (node.type === 'CallExpression') return calledName(node.callee);
  // A compiler calls a default import as `(0, name_1.default)`.
  const isImport = node.type === 'MemberExpression' && lastNameOf(node) === 'default';
  const name = isImport ? lastNameOf(node.object)?.replace(/^_|_\d+$/g, '') : lastNameOf(node);
  return wordsOf(name ?? '') || 'call';
}

export function isCalledAtOnce({ node, parent }: Position): boolean {
  const isIndirect = parent!.node.type === 'MemberExpression' && /^(call|apply)$/.test(lastNameOf(parent!.node)!);
  const [callee, call] = isIndirect ? [parent!.node, parent!.parent!.node] : [node, parent!.node];
  return (call.type === 'CallExpression' || call.type === 'NewExpression') && call.callee === callee;
}

/** Gives the function that makes a name unique in its type, by `$2` and so on. `taken` are the methods' names. */
export function createNumbering(taken: Iterable<Member>): (member: Member) => string {
  const counts = new Map<string, number>();
  const keyOf = (owner: string | undefined, name: string): string =>
    `${owner === 'default' ? undefined : owner}.${name}`;
  for (const { owner, name } of taken) counts.set(keyOf(owner, name), 1);
  return ({ owner, name }) => {
    let unique = name;
    let count = counts.get(keyOf(owner, name)) ?? 0;
    while (counts.has(keyOf(owner, unique))) unique = `${name}$${++count}`;
    counts.set(keyOf(owner, name), count).set(keyOf(owner, unique), 1);
    return unique;
  };
}
