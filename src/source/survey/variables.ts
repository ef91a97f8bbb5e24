// What a declaration or an assignment puts in variables.
import type * as Oxc from 'oxc-parser';
import { bare } from '../syntax.js';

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
