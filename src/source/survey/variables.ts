// Which variables a statement declares, and what they stand for.
import type * as Oxc from 'oxc-parser';
import { bare } from '../syntax.js';
import type { Path } from './survey.js';

/** The path that each variable declared so far stands for. */
export interface Variables {
  get(name: string): Path | undefined;
  set(name: string, path: Path): void;
}

/** The variables of a function's body: it sees the outer ones, and changes none of them. */
export function variablesInside(outer: Variables): Variables {
  const own = new Map<string, Path>();
  return { get: (name) => own.get(name) ?? outer.get(name), set: (name, path) => void own.set(name, path) };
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
      return node.elements.flatMap(namesIn);
    case 'AssignmentPattern':
      return namesIn(node.left);
    case 'RestElement':
      return namesIn(node.argument);
    default:
      return [];
  }
}

export function mayBeFunction(expression: Oxc.Node): boolean {
  const { type } = bare(expression);
  return /^(Identifier|(\w*Function|Call|Member|Assignment|Conditional|Logical|Sequence|Await)Expression)$/.test(type);
}
