// Functions that only the running program names: closures, and those under computed keys. The weaver finds them
// after the code that made them has run, so it must know what else that code did with them.
import type * as Oxc from 'oxc-parser';
import { memoize } from '../../system/memo.js';
import { type FunctionNode, isFunction, type Language, parseSource, walk } from '../parse.js';
import { bare, calleeName, isAsync, keyName, lastNameOf } from '../syntax.js';
import { selfUseOf } from './self-use.js';
import type { Range } from './survey.js';
import { type Role, type Usage, usageOf } from './usage.js';

export interface Closure extends Range {
  /** The variable that holds it, or the property as `.name`; `.[]` if that is computed. */
  readonly name: string | undefined;
  readonly async: boolean;
  /** It is written as an argument or in a list, so it has no name, and whoever was given it may compare it. */
  readonly isGivenAway: boolean;
  /** The code that made it may hold it somewhere else too. */
  readonly isShared: boolean;
  /** It is also called by a name that the weaver cannot reach. */
  readonly isCalledInside: boolean;
}

export interface Closures {
  /** Every function of the file, outer ones first. */
  readonly functions: readonly Closure[];
  /** The properties, as `.name`, that the file hands on anywhere. */
  readonly copied: ReadonlySet<string>;
}

/** A file's syntax, with the way up from each node and what each part does with names. */
interface Tree {
  readonly text: string;
  readonly program: Oxc.Program;
  parentOf(node: Oxc.Node): Oxc.Node;
  usageIn(node: Oxc.Node): Usage;
  handedOnIn(node: Oxc.Node): ReadonlySet<string>;
}

const HANDED_ON: Role[] = ['passed', 'stored', 'keyed', 'compared'];

/** Throws with the cause if the text cannot be parsed. */
export function closuresIn(text: string, language: Language): Closures {
  const { program } = parseSource(text, language);
  const parents = new Map<Oxc.Node, Oxc.Node | undefined>();
  walk(program, (node, parent) => void parents.set(node, parent));
  const tree: Tree = {
    text,
    program,
    parentOf: (node) => parents.get(node)!,
    usageIn: memoize(usageOf),
    handedOnIn: memoize((node: Oxc.Node) => handedOnIn(node, text)),
  };
  const { names, count } = tree.usageIn(program);
  return {
    functions: [...parents.keys()].filter(isFunction).map((fn) => closureOf(tree, fn)),
    copied: new Set(names().filter((name) => count(name, 'passed', 'compared') > 0)),
  };
}

/** Whether a function's text hands on the function, under the name that it has there. */
export function handsOnItself(text: string, name: string): boolean {
  try {
    return usageOf(parseSource(`(${text})`, 'js').program).count(name, ...HANDED_ON) > 0;
  } catch {
    // A method, which has no such name.
    return false;
  }
}

function closureOf(tree: Tree, fn: FunctionNode): Closure {
  const holder = holderOf(tree, fn);
  const isMethod = holder.type === 'MethodDefinition' || (holder.type === 'Property' && holder.method);
  // As `Object.fromEntries` takes them.
  const isEntry =
    holder.type === 'ArrayExpression' && holder.elements.length === 2 && holder.elements[0]!.end <= fn.start;
  const isGivenAway = /^(Call|New|Array)Expression$/.test(holder.type) && !isEntry;
  const selfUse = selfUseOf(fn, tree.text);
  const name = isEntry ? '.[]' : nameOf(fn, holder);
  const isVariable = name !== undefined && !name.startsWith('.');
  return {
    name,
    start: isMethod ? holder.start : fn.start,
    end: fn.end,
    async: isAsync(fn),
    isGivenAway,
    isShared: selfUse === 'value' || (name !== undefined && isHeldElsewhere(tree, fn, holder, name)),
    isCalledInside: selfUse === 'call' || (isVariable && tree.usageIn(makerOf(tree, fn)).count(name, 'called') > 0),
  };
}

/** What takes the value of an expression. */
function holderOf(tree: Tree, node: Oxc.Node): Oxc.Node {
  const parent = tree.parentOf(node);
  const passesOn = /^(TS\w+|Conditional|Logical)Expression$/.test(parent.type) || calleeName(parent) === '__name';
  return passesOn ? holderOf(tree, parent) : parent;
}

/** The function or top-level statement that makes a function. A class's methods share `this`, so count as one. */
function makerOf(tree: Tree, node: Oxc.Node): Oxc.Node {
  const parent = tree.parentOf(node);
  if (parent === tree.program) return node;
  return isFunction(parent) && tree.parentOf(parent).type !== 'MethodDefinition' ? parent : makerOf(tree, parent);
}

function nameOf(fn: FunctionNode, holder: Oxc.Node): string | undefined {
  if (fn.type === 'FunctionDeclaration') return fn.id?.name;
  if (holder.type === 'VariableDeclarator') return lastNameOf(holder.id);
  if (holder.type === 'AssignmentExpression') {
    return holder.left.type === 'Identifier' ? holder.left.name : `.${lastNameOf(bare(holder.left))}`;
  }
  return 'key' in holder && holder.key
    ? `.${keyName(holder.key, 'computed' in holder && holder.computed) ?? '[]'}`
    : undefined;
}

function isHeldElsewhere(tree: Tree, fn: FunctionNode, holder: Oxc.Node, name: string): boolean {
  const isAssigned = holder.type === 'AssignmentExpression';
  const isValueUsed = /^((Call|New|Array)Expression|ReturnStatement|VariableDeclarator|Property\w*)$/;
  if (isAssigned && isValueUsed.test(holderOf(tree, holder).type)) return true;
  const maker = makerOf(tree, fn);
  if (name === '.[]') {
    const place = isAssigned && bare(holder.left);
    return place && tree.handedOnIn(maker).has(tree.text.slice(place.start, place.end));
  }
  const { count } = tree.usageIn(maker);
  if (name.startsWith('.')) return count(name, ...HANDED_ON) > 0;
  // One use of a variable puts the function where the weaver finds it.
  const isInspected = tree.usageIn(fn).count(name, ...HANDED_ON, 'opened') > 0;
  return isInspected || count(name, 'passed', 'compared') > 0 || count(name, ...HANDED_ON) > 1;
}

/** Each `table[key]` that ends an argument or an element, as it is spelt. */
function handedOnIn(maker: Oxc.Node, text: string): Set<string> {
  const spellings = new Set<string>();
  const ending = /\s*[,)\]]/y;
  walk(maker, (node) => {
    if (node.type !== 'MemberExpression' || !node.computed) return;
    ending.lastIndex = node.end;
    if (ending.test(text)) spellings.add(text.slice(node.start, node.end));
  });
  return spellings;
}
