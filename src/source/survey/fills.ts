// Loops and callbacks fill objects under names that only the running program knows.
import type * as Oxc from 'oxc-parser';
import { isFunction, walk } from '../parse.js';
import { bare, calleeName, chainOf, textOf } from '../syntax.js';
import { addSite, pathOfChain, type Surveyor } from './surveyor.js';
import { mayBeFunction } from './variables.js';

/** Adds a site after the statement for each object that it may fill. */
export function readFills(surveyor: Surveyor, statement: Oxc.Node): void {
  if (!/^(Expression|For\w*|(Do)?While|Switch|Labeled|If)Statement$/.test(statement.type)) return;
  if (!/\]\s*=|definePropert|assign/.test(surveyor.text.slice(statement.start, statement.end))) return;
  const chains = new Map<string, string[]>();
  walk(statement, (node, parent) => {
    // A function that is stored does not run now, and one that is called at once has its own sites.
    if (isFunction(node) && !isCallback(node, parent)) return false;
    const holder = filledBy(node);
    const chain = holder && chainOf(holder);
    if (chain && chain[0] !== 'this') chains.set(chain.join('.'), chain);
    return node.type !== 'ClassBody';
  });
  for (const [root = '', ...keys] of chains.values()) {
    const path = /^global(This)?$/.test(root) ? undefined : pathOfChain(surveyor, [root, ...keys]);
    if (path) addSite(surveyor, { kind: 'filled', at: statement.end, root, keys, path, definitions: [] });
  }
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
