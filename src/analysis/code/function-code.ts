// What a function's source says that a recording cannot: where it loops, and which of its awaits need one another.
import type * as Oxc from 'oxc-parser';
import { type FunctionNode, isFunction, walk } from '../../source/parse.js';
import { bare, chainOf, lastNameOf, namesIn, parameterNameOf, textOf } from '../../source/syntax.js';

const LOOPS = new Set(['ForStatement', 'ForInStatement', 'ForOfStatement', 'WhileStatement', 'DoWhileStatement']);
const ITERATES = /^(p?map|flatMap|(for)?each|filter|reduce|some|every|sort|times|from)(Series|Limit|Of|Right)?$/i;
/** These take a callback in arrays, and a filter in an ORM. */
const SEARCHES = /^find(Last)?(Index)?$/;

export interface Lines {
  readonly first: number;
  readonly last: number;
}

/** The callees that run a regular expression. */
export const MATCHES = /(^|\.)(test|exec|match|matchAll|replace|replaceAll|search|split)$/;

interface Call {
  /** The last names of its callee: `db.query`, or `query` where that has no named object. */
  readonly name: string;
  readonly line: number;
  /** The longest piece of text that its first argument spells out. */
  readonly text: string;
}

/** Plain data, in lines counted from 1. It covers the functions inside the function too. */
export interface FunctionCode extends Lines {
  readonly isAsync: boolean;
  readonly parameters: readonly string[];
  /** Outer ones first. */
  readonly loops: readonly Lines[];
  readonly calls: readonly Call[];
  readonly throws: readonly number[];
  /** The `try` blocks whose `catch` throws. */
  readonly rethrown: readonly Lines[];
  readonly awaits: readonly number[];
  /** Those awaits that use nothing of another one, which in turn uses nothing of theirs. */
  readonly freeAwaits: readonly number[];
}

export function isLoop(node: Oxc.Node): boolean {
  if (node.type !== 'CallExpression') return LOOPS.has(node.type);
  const name = lastNameOf(bare(node.callee)) ?? '';
  const needsCallback = SEARCHES.test(name) || name === 'from';
  return needsCallback ? node.arguments.some(isFunction) : ITERATES.test(name) && node.arguments.length > 0;
}

function calleeOf({ callee }: Oxc.CallExpression | Oxc.NewExpression): string {
  return chainOf(callee)?.slice(-2).join('.') ?? lastNameOf(bare(callee)) ?? '';
}

function textIn(node: Oxc.Node | undefined): string {
  const pieces = node?.type === 'TemplateLiteral' ? node.quasis.map(({ value }) => value.raw) : [textOf(node) ?? ''];
  return pieces.reduce((longest, piece) => (piece.length > longest.length ? piece : longest));
}

/** For each await, the earlier ones whose results it uses, through any variables. */
function dependencies(fn: Oxc.Node): Map<Oxc.Node, Set<Oxc.Node>> {
  const needs = new Map<Oxc.Node, Set<Oxc.Node>>();
  const variables = new Map<string, Set<Oxc.Node>>();

  function sourcesOf(expression: Oxc.Node): Set<Oxc.Node> {
    const sources = new Set<Oxc.Node>();
    walk(expression, (node, parent) => {
      const isProperty = parent?.type === 'MemberExpression' && parent.property === node && !parent.computed;
      if (node.type === 'AwaitExpression') sources.add(node);
      if (node.type === 'Identifier' && !isProperty) variables.get(node.name)?.forEach((one) => sources.add(one));
    });
    return sources;
  }

  function assign(names: readonly string[], value: Oxc.Node): void {
    const sources = sourcesOf(value);
    for (const name of names) variables.set(name, sources);
  }

  walk(fn, (node) => {
    if (node !== fn && isFunction(node)) return false;
    if (node.type === 'VariableDeclarator' && node.init) assign(namesIn(node.id), node.init);
    if (node.type === 'AssignmentExpression' && node.left.type !== 'MemberExpression')
      assign(namesIn(node.left), node.right);
    if (node.type !== 'AwaitExpression') return true;
    // A middleware's `await next()` must come after its checks.
    const isNext = node.argument.type === 'CallExpression' && calleeOf(node.argument) === 'next';
    if (!isNext) needs.set(node, sourcesOf(node.argument));
    return true;
  });
  return needs;
}

function freeAmong(needs: Map<Oxc.Node, Set<Oxc.Node>>): Oxc.Node[] {
  const awaits = [...needs.keys()];
  const uses = (one: Oxc.Node, other: Oxc.Node): boolean => needs.get(one)!.has(other);
  return awaits.filter((one) => awaits.some((other) => other !== one && !uses(one, other) && !uses(other, one)));
}

function hasThrow(block: Oxc.Node): boolean {
  let isFound = false;
  walk(block, (node) => {
    isFound ||= node.type === 'ThrowStatement';
    return !isFunction(node);
  });
  return isFound;
}

/** A program is read as a function too, but without the functions in it. */
export function readFunction(fn: FunctionNode | Oxc.Program, lineOf: (offset: number) => number): FunctionCode {
  const linesOf = ({ start, end }: Oxc.Node): Lines => ({ first: lineOf(start), last: lineOf(end) });
  const loops: Lines[] = [];
  const calls: Call[] = [];
  const throws: number[] = [];
  const rethrown: Lines[] = [];
  const isProgram = fn.type === 'Program';
  walk(fn, (node, parent) => {
    if (isProgram && isFunction(node) && !(parent && isLoop(parent))) return false;
    const isCall = node.type === 'CallExpression' || node.type === 'NewExpression';
    const line = lineOf(isCall ? node.callee.end : node.start);
    if (isLoop(node)) loops.push({ first: line, last: lineOf(node.end) });
    if (isCall) calls.push({ name: calleeOf(node), line, text: textIn(node.arguments[0]) });
    if (node.type === 'ThrowStatement') throws.push(line);
    if (node.type === 'TryStatement' && node.handler && hasThrow(node.handler)) rethrown.push(linesOf(node.block));
    return true;
  });
  const needs = dependencies(fn);
  const startsOf = (nodes: Iterable<Oxc.Node>): number[] => [...nodes].map(({ start }) => lineOf(start));
  return {
    ...linesOf(fn),
    isAsync: isProgram || fn.async,
    parameters: (isProgram ? [] : fn.params).flatMap((parameter) => parameterNameOf(parameter) ?? []),
    loops,
    calls,
    throws,
    rethrown,
    awaits: startsOf(needs.keys()),
    freeAwaits: startsOf(freeAmong(needs)),
  };
}

export function loopsAround(code: FunctionCode | undefined, line: number): Lines[] {
  return (code?.loops ?? []).filter(({ first, last }) => line >= first && line <= last);
}

/** The lines that call a function of this simple name. */
export function linesCalling(code: FunctionCode | undefined, name: string | RegExp): number[] {
  const matches = (callee: string): boolean =>
    typeof name === 'string' ? name !== '' && `.${callee}`.endsWith(`.${name}`) : name.test(callee);
  return (code?.calls ?? []).filter((call) => matches(call.name)).map(({ line }) => line);
}
