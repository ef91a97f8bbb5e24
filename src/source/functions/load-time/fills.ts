// Loops and callbacks fill objects under names that only the running program knows.
import type * as Oxc from 'oxc-parser';
import { isFunction, walk } from '../../parse.js';
import { bare, calleeName, chainOf, mayBeFunction, textOf } from '../../syntax.js';
import { pathOfChain, type Reader } from './reader.js';

/** Notes each object that a statement may fill. */
export function readFills(reader: Reader, statement: Oxc.Node): void {
  if (!/^(Expression|For\w*|(Do)?While|Switch|Labeled|If)Statement$/.test(statement.type)) return;
  if (!/\]\s*=|definePropert|assign/.test(reader.text.slice(statement.start, statement.end))) return;
  const holders = new Map(holdersFilledBy(statement).map((one) => [one.chain.join('.'), one]));
  for (const { chain, start } of holders.values()) {
    const [root = '', ...keys] = chain;
    const path = /^global(This)?$/.test(root) ? undefined : pathOfChain(reader, chain);
    if (path) reader.fills.push({ statement, start, root, keys, path });
  }
}

/** Each place where a statement names an object that it may fill. */
export function holdersFilledBy(statement: Oxc.Node): { start: number; chain: string[] }[] {
  const holders: { start: number; chain: string[] }[] = [];
  walk(statement, (node, parent) => {
    // A function that is stored does not run now, and one that is called at once is read on its own.
    if (isFunction(node) && !isCallback(node, parent)) return false;
    const holder = filledBy(node);
    const chain = holder && chainOf(holder);
    if (chain && chain[0] !== 'this') holders.push({ start: holder.start, chain });
    return node.type !== 'ClassBody';
  });
  return holders;
}

function isCallback(fn: Oxc.Node, parent: Oxc.Node | undefined): boolean {
  return parent?.type === 'CallExpression' && parent.callee !== fn;
}

function filledBy(node: Oxc.Node): Oxc.Node | undefined {
  if (node.type === 'AssignmentExpression') {
    const left = bare(node.left);
    return left.type === 'MemberExpression' && !chainOf(left) && mayBeFunction(node.right) ? left.object : undefined;
  }
  if (node.type !== 'CallExpression' || textOf(node.arguments[1]) !== undefined) return undefined;
  return /^(Object|Reflect)\.(defineProperty|assign)$/.test(calleeName(node) ?? '') ? node.arguments[0] : undefined;
}
