// How code uses its names. Scopes are ignored, so each answer errs towards caution.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper } from '../compiler-names.js';
import { walk } from '../parse.js';
import { chainOf, lastNameOf } from '../syntax.js';
import { namesIn } from './variables.js';

/** What is done with a variable or property where it is named. */
export type Role =
  | 'assigned'
  | 'called'
  /** Used with `new`, `extends` or `instanceof`, or for its `prototype`. */
  | 'constructed'
  /** Given to a call, bound, or put in a list. */
  | 'passed'
  /** Assigned to something, returned, or put in an object. */
  | 'stored'
  /** Assigned to a computed property. */
  | 'keyed'
  /** Assigned to `module.exports`. */
  | 'exported'
  /** Tested for its identity, by an operator or by a method such as `off` or `delete`. */
  | 'compared'
  /** One of its properties is used. */
  | 'opened'
  | 'read';

export interface Usage {
  /** How often a variable, or a property as `.name`, has one of these roles. */
  count(name: string, ...roles: Role[]): number;
  /** Whether a variable or a property of this name has one of these roles. */
  has(name: string, ...roles: Role[]): boolean;
  names(): string[];
  // These two are gathered on the same walk, which saves the survey a second one.
  readonly classes: readonly Oxc.Class[];
  /** Where statements and fields end. One with a semicolon ends where no expression does. */
  readonly statementEnds: ReadonlySet<number>;
}

const COMPARING_CALL =
  /^(off|has|delete|includes|(last)?[iI]ndexOf|remove\w*|un(subscribe|register|watch|bind|listen)\w*)$/;

export function usageOf(root: Oxc.Node): Usage {
  const rolesByName = new Map<string, Partial<Record<Role, number>>>();
  const classes: Oxc.Class[] = [];
  const statementEnds = new Set<number>();
  const note = (name: string, role: Role): void => {
    const roles = rolesByName.get(name) ?? {};
    roles[role] = (roles[role] ?? 0) + 1;
    rolesByName.set(name, roles);
  };
  walk(root, (node, parent) => {
    switch (node.type) {
      case 'Identifier':
      case 'MemberExpression': {
        const role = parent && roleOf(node, parent);
        return role && note(node.type === 'Identifier' ? node.name : `.${lastNameOf(node)}`, role);
      }
      case 'AssignmentExpression':
      case 'ForInStatement':
      case 'ForOfStatement':
        return namesIn(node.left).forEach((name) => note(name, 'assigned'));
      case 'UpdateExpression':
        return namesIn(node.argument).forEach((name) => note(name, 'assigned'));
      case 'ClassDeclaration':
      case 'ClassExpression':
        return void classes.push(node);
      case 'VariableDeclaration':
        return void (parent?.type.startsWith('For') || statementEnds.add(node.end));
      case 'ExpressionStatement':
      case 'ReturnStatement':
      case 'ThrowStatement':
      case 'PropertyDefinition':
      case 'ExportDefaultDeclaration':
        return void statementEnds.add(node.end);
      default:
        return;
    }
  });
  const count = (name: string, ...roles: Role[]): number =>
    roles.reduce((sum, role) => sum + (rolesByName.get(name)?.[role] ?? 0), 0);
  const has = (name: string, ...roles: Role[]): boolean => count(name, ...roles) + count(`.${name}`, ...roles) > 0;
  return { count, has, names: () => [...rolesByName.keys()], classes, statementEnds };
}

/** Nothing where the name is declared, assigned to, or only a label. */
export function roleOf(node: Oxc.Node, parent: Oxc.Node): Role | undefined {
  switch (parent.type) {
    case 'CallExpression': {
      if (parent.callee === node) return 'called';
      const callee = lastNameOf(parent.callee);
      return isCompilerHelper(callee) ? 'read' : COMPARING_CALL.test(callee ?? '') ? 'compared' : 'passed';
    }
    case 'NewExpression':
      return parent.callee === node ? 'constructed' : 'passed';
    case 'MemberExpression':
      if (parent.object !== node) return parent.computed ? 'read' : undefined;
      return ROLE_BY_PROPERTY.get(lastNameOf(parent)) ?? 'opened';
    case 'ArrayExpression':
      return 'passed';
    case 'BinaryExpression':
      if (parent.operator === 'instanceof' && parent.right === node) return 'constructed';
      return /^[!=]==?$/.test(parent.operator) && ![parent.left, parent.right].some(isConstant) ? 'compared' : 'read';
    case 'ClassDeclaration':
    case 'ClassExpression':
      return parent.superClass === node ? 'constructed' : undefined;
    case 'AssignmentExpression':
      if (parent.right !== node) return undefined;
      if (lastNameOf(parent.left) === '[]') return 'keyed';
      return chainOf(parent.left)?.join('.') === 'module.exports' ? 'exported' : 'stored';
    case 'Property':
    case 'PropertyDefinition':
    case 'MethodDefinition':
      return parent.value === node ? 'stored' : parent.computed ? 'read' : undefined;
    case 'VariableDeclarator':
      return parent.init === node ? 'stored' : undefined;
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'FunctionDeclaration':
      return parent.body === node ? 'stored' : undefined;
    case 'ConditionalExpression':
      return parent.test === node ? 'read' : 'stored';
    case 'ReturnStatement':
    case 'LogicalExpression':
    case 'SequenceExpression':
    case 'AssignmentPattern':
    case 'YieldExpression':
    case 'TSAsExpression':
      return 'stored';
    default:
      return 'read';
  }
}

const ROLE_BY_PROPERTY = new Map<string | undefined, Role>([
  ['prototype', 'constructed'],
  ['bind', 'passed'],
  ['call', 'called'],
  ['apply', 'called'],
]);

function isConstant(node: Oxc.Node): boolean {
  return node.type === 'Literal' || lastNameOf(node) === 'undefined';
}
